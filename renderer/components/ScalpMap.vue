<script setup lang="ts">
import { computed, useTemplateRef } from "vue";
import { applyMatrix } from "../../core/geometry/matrix3.js";
import { dot, normalize, subtract, type Vec3 } from "../../core/geometry/vector.js";
import { signed } from "../../core/drawing/markup.js";
import { POLARITY } from "../../core/drawing/raster.js";
import type { NamedPlace } from "../../core/signal/eeg.js";
import { argMax } from "../../core/math/rows.js";
import { scalpSpline, sphereCentre } from "../../core/signal/scalp-map.js";
import type { HeadAxes } from "../../core/study/localize/axes.js";
import { maximum } from "../../core/math/statistics.js";
import { clamp, disc, picture, stroke, useCanvas, write, type Point } from "../drawing/canvas.js";

/** Seen from above, nose up. Blue is negative. Each map has its own scale, up to the extreme that it names. */
const props = defineProps<{ electrodes: readonly NamedPlace[]; potentials: Float64Array; axes: HeadAxes }>();

const PIXELS = 72;
/** In radians beyond the lowest electrode. */
const MARGIN = 0.2;
/** Far from every electrode the map fades out, over so many radians. */
const FADE = 0.15;

const layout = computed(() => {
  const positions = props.electrodes.map(({ position }) => applyMatrix(props.axes.rows, position));
  const centre = sphereCentre(positions);
  const directions = positions.map((position) => normalize(subtract(position, centre)));
  const rim = Math.min(3, Math.max(Math.PI / 2, ...directions.map(([, , z]) => Math.acos(z))) + MARGIN);
  const gap = FADE + Math.max(3 * MARGIN, 2.4 / Math.sqrt(positions.length));
  const pixels = Array.from({ length: PIXELS ** 2 }, (_, at) => {
    const [u, v] = [(2 * (at % PIXELS) + 1) / PIXELS - 1, 1 - (2 * Math.floor(at / PIXELS) + 1) / PIXELS];
    const r = Math.hypot(u, v);
    const direction: Vec3 = [(Math.sin(r * rim) * u) / r, (Math.sin(r * rim) * v) / r, Math.cos(r * rim)];
    const nearest = Math.acos(Math.min(1, maximum(directions.map((other) => dot(other, direction)))));
    return { direction, opacity: r < 1.05 ? clamp((gap - nearest) / FADE, 0, 1) : 0 };
  });
  const places = directions.map(([x, y, z]): Point => {
    const r = Math.acos(z) / rim / (Math.hypot(x, y) || 1);
    return [r * x, r * y];
  });
  return { pixels, places, spline: scalpSpline(positions, centre) };
});
const extreme = computed(() => argMax(props.potentials.map(Math.abs)));
const caption = computed(() => {
  const microvolts = 1e6 * props.potentials[extreme.value];
  const value = signed(microvolts, Math.abs(microvolts) < 10 ? 1 : 0);
  return `${props.electrodes[extreme.value].name}: ${microvolts > 0 ? "+" : ""}${value} µV`;
});

useCanvas(useTemplateRef("canvas"), (pen, { width, height }) => {
  const { pixels, places, spline } = layout.value;
  const field = spline(props.potentials);
  const limit = Math.abs(props.potentials[extreme.value]);
  const radius = Math.max(1, Math.min(0.42 * width - 8, 0.44 * height - 12));
  const [x, y, ink] = [width / 2, height / 2 - 3, String(pen.fillStyle)];
  const image = picture(PIXELS, (bytes) =>
    pixels.forEach(
      ({ direction, opacity }, at) =>
        opacity && bytes.set([...POLARITY(0.5 + (0.45 * field(direction)) / limit), 255 * opacity], 4 * at),
    ),
  );
  pen.save();
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.clip();
  pen.drawImage(image, x - radius, y - radius, 2 * radius, 2 * radius);
  pen.restore();
  disc(pen, [x, y], radius, "#0000", ink);
  const nose = 0.1 * radius;
  // prettier-ignore
  if (props.axes.known) stroke(pen, [[[x - nose, y - radius], [x, y - radius - nose], [x + nose, y - radius]]], ink);
  const at = ([u, v]: Point): Point => [x + radius * u, y - radius * v];
  for (const place of places) disc(pen, at(place), 0.9, "#222");
  disc(pen, at(places[extreme.value]), 3, "#fff", "#000");
  write(pen, props.axes.known ? "L" : "−x", [x - radius - 9, y], { bold: true, size: 12 });
  write(pen, props.axes.known ? "R" : "+x", [x + radius + 9, y], { bold: true, size: 12 });
  write(pen, caption.value, [x, y + radius + 11]);
});
</script>

<template>
  <div><canvas ref="canvas" role="img" :aria-label="`Scalp map, largest at ${caption}`" /></div>
</template>

<style scoped>
div {
  position: relative;
}
</style>

<script setup lang="ts">
import { computed, useTemplateRef } from "vue";
import { applyMatrix } from "../../core/geometry/matrix3.js";
import { sphereCentre } from "../../core/geometry/sphere.js";
import { dot, normalize, subtract, type Vec3 } from "../../core/geometry/vector.js";
import type { HeadAxes } from "../../core/localize/places/axes.js";
import { argMax } from "../../core/math/rows.js";
import { maximum } from "../../core/math/statistics.js";
import type { NamedPlace } from "../../core/signal/eeg.js";
import { scalpSpline } from "../../core/signal/scalp-map.js";
import { clamp, disc, line, picture, stroke, useCanvas, write, type Point } from "../drawing/canvas.js";
import { DIVERGING } from "../drawing/colours.js";
import { drawLegend } from "../drawing/legend.js";
import { significant } from "../words.js";

/** Seen from above, nose up. Each map has its own scale, up to the extreme, whose electrode is named. */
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
const microvolts = (volts: number): number => significant(1e6 * Math.abs(volts), Math.abs(volts) < 1e-4 ? 2 : 3);
const caption = computed(() => {
  const volts = props.potentials[extreme.value];
  return `${props.electrodes[extreme.value].name}: ${volts < 0 ? "−" : "+"}${microvolts(volts)} µV`;
});

useCanvas(useTemplateRef("canvas"), (pen, { width, height }) => {
  const { pixels, places, spline } = layout.value;
  const field = spline(props.potentials);
  const limit = Math.abs(props.potentials[extreme.value]) || 1e-9;
  const radius = Math.max(1, Math.min(0.42 * width - 8, 0.45 * height - 14));
  const [x, y, ink] = [width / 2, height / 2 - 5, String(pen.fillStyle)];
  const image = picture(PIXELS, (bytes) =>
    pixels.forEach(
      ({ direction, opacity }, at) =>
        opacity && bytes.set([...DIVERGING(0.5 + (0.5 * field(direction)) / limit), 255 * opacity], 4 * at),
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
  const flanks = [-nose, nose].map((side) => line(x + side, y - radius, x, y - radius - nose));
  if (props.axes.known) stroke(pen, flanks, ink);
  const at = ([u, v]: Point): Point => [x + radius * u, y - radius * v];
  for (const place of places) disc(pen, at(place), 0.9, "#222");
  const [extremeX, extremeY] = at(places[extreme.value]);
  disc(pen, [extremeX, extremeY], 3, "#fff", "#000");
  const beside = extremeX < x ? ({ by: 6, align: "left" } as const) : ({ by: -6, align: "right" } as const);
  const name = props.electrodes[extreme.value].name;
  write(pen, name, [extremeX + beside.by, extremeY], { align: beside.align, colour: "#fff", bold: true, halo: true });
  write(pen, props.axes.known ? "L" : "−x", [x - radius - 9, y], { bold: true, size: 12 });
  write(pen, props.axes.known ? "R" : "+x", [x + radius + 9, y], { bold: true, size: 12 });
  const [top, length] = [microvolts(limit), 0.8 * radius];
  drawLegend(pen, [x - length / 2 - 8, y + radius + 13], length, DIVERGING, [`−${top}`, `+${top} µV`]);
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

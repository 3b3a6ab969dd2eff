<script setup lang="ts">
import { computed, useTemplateRef } from "vue";
import { section } from "../../core/anatomy/picture/section.js";
import { addScaled, dot, scale, subtract, type Vec3 } from "../../core/geometry/vector.js";
import { signed } from "../../core/drawing/markup.js";
import type { HeadAxes } from "../../core/study/localize/axes.js";
import type { HeadView } from "../../host/service/views.js";
import { drawSideLetters, extentOf, makeCamera, SIDES } from "../drawing/camera.js";
import { stroke, useCanvas, write, type Point } from "../drawing/canvas.js";
import { css, tissueColour } from "../drawing/colours.js";
import { drawMarkers, type Markers } from "../drawing/markers.js";
import { imageSlice, mapSlice, squareOf, type Overlay } from "../drawing/slice.js";

const props = defineProps<{
  plane: "Sagittal" | "Coronal" | "Axial";
  head: HeadView;
  axes: HeadAxes;
  /** Whether to draw the surfaces and the tensors. Without an image, the surfaces always are. */
  showsModel?: boolean;
  overlay?: Overlay;
  markers?: Markers;
}>();
const cursor = defineModel<Vec3>({ required: true });

const STEP = 0.001;
/** A marker is drawn on the slices that pass this near to it. */
const NEAR = 0.012;
const GAP = 9;

const extent = computed(() => extentOf(props.head.surfaces.map(({ mesh }) => mesh.vertices)));
const size = useCanvas(useTemplateRef("canvas"), (pen, { width, height }) => {
  const side = squareOf(camera.value);
  for (const layer of [anatomy.value, directions.value, map.value])
    if (layer) pen.drawImage(layer, (width - side) / 2, (height - side) / 2, side, side);
  for (const { lines, colour } of contours.value)
    stroke(
      pen,
      lines.map((ends) => ends.map(camera.value.project)),
      colour,
      1.2,
    );
  const [x, y] = camera.value.project(cursor.value);
  // prettier-ignore
  stroke(pen, [[[0, y], [x - GAP, y]], [[x + GAP, y], [width, y]], [[x, 0], [x, y - GAP]], [[x, y + GAP], [x, height]]], "#7db7ff70");
  const { peak, dipole, region, problems } = props.markers ?? {};
  const isNear = (point: Vec3, reach = NEAR): boolean => Math.abs(dot(point, out.value) - depth.value) <= reach;
  drawMarkers(pen, camera.value, {
    peak: peak && isNear(peak) ? peak : undefined,
    dipole: dipole && isNear(dipole.position, 2 * NEAR) ? dipole : undefined,
    region: region && isNear(region.centre, region.reach) ? region : undefined,
    problems: problems?.filter((point) => isNear(point)),
  });
  drawSideLetters(pen, camera.value, props.axes);
  write(pen, caption.value, [7, 12], { align: "left", colour: "#d5dce6", halo: true });
});
const camera = computed(() => {
  const side = { Sagittal: SIDES.Left, Coronal: SIDES.Back, Axial: SIDES.Top }[props.plane];
  return makeCamera(side, props.axes, extent.value, size.value);
});
const out = computed(() => camera.value.basis[2]);
/** Rounded, so that moving within the plane draws no picture anew. */
const depth = computed(() => Number(dot(cursor.value, out.value).toFixed(6)));
const anatomy = computed(() => props.head.mri && imageSlice(props.head.mri, camera.value, depth.value));
const directions = computed(() =>
  props.showsModel && props.head.directions ? imageSlice(props.head.directions, camera.value, depth.value) : undefined,
);
const map = computed(() => props.overlay && mapSlice(props.overlay, camera.value, depth.value));
const contours = computed(() => {
  const { mri, surfaces } = props.head;
  // The many borders between regions of white matter would hide the tensors' colours.
  const plain = surfaces.filter(({ direction }) => !direction || !directions.value);
  return (props.showsModel || !mri ? plain : []).map(({ mesh, inside }) => ({
    lines: section(mesh, scale(out.value, depth.value), out.value),
    colour: css(tissueColour(inside)),
  }));
});
const caption = computed(() => {
  const axis = out.value.findIndex((component) => Math.abs(component) > 0.999);
  const place = axis < 0 ? [] : [`${"xyz"[axis]} = ${signed(1e3 * cursor.value[axis])} mm`];
  return [...(props.axes.known ? [props.plane] : []), ...place].join(", ");
});

function moveTo(point: Vec3): void {
  const { centre, radius } = extent.value;
  if (subtract(point, centre).every((offset) => Math.abs(offset) < 1.2 * radius)) cursor.value = point;
}

function point(event: PointerEvent): void {
  if (event.type === "pointerdown") (event.target as Element).setPointerCapture(event.pointerId);
  const pixel: Point = [event.offsetX, event.offsetY];
  if (event.buttons === 1) moveTo(camera.value.unproject(pixel, cursor.value));
}

const step = (axis: number, count: number): void =>
  moveTo(addScaled(cursor.value, camera.value.basis[axis], count * STEP));

function onKey(event: KeyboardEvent): void {
  const way = {
    ArrowLeft: [0, -1],
    ArrowRight: [0, 1],
    ArrowDown: [1, -1],
    ArrowUp: [1, 1],
    "-": [2, -1],
    "+": [2, 1],
    "=": [2, 1],
  }[event.key];
  if (!way || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  step(way[0], way[1] * (event.shiftKey && way[0] < 2 ? 10 : 2));
}
</script>

<template>
  <div>
    <canvas
      ref="canvas"
      role="application"
      tabindex="0"
      :aria-label="`${plane} slice`"
      :aria-description="caption"
      @pointerdown="point"
      @pointermove="point"
      @wheel.prevent="step(2, -2 * Math.sign($event.deltaY))"
      @keydown="onKey"
    />
  </div>
</template>

<style scoped>
canvas {
  cursor: crosshair;
}
</style>

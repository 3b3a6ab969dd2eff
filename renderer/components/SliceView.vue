<script setup lang="ts">
import { computed, shallowRef } from "vue";
import { section } from "../../core/anatomy/picture/section.js";
import { signed } from "../../core/drawing/markup.js";
import { addScaled, dot, scale, subtract, type Vec3 } from "../../core/geometry/vector.js";
import type { HeadAxes } from "../../core/localize/places/axes.js";
import type { HeadView } from "../../host/service/views.js";
import { drawCaption, drawSideLetters, makeCamera, SIDES, type Extent } from "../drawing/camera.js";
import { line, stroke, type Pen, type Size } from "../drawing/canvas.js";
import { css, tissueColour } from "../drawing/colours.js";
import { drawMarkers, markersWhere, type Markers } from "../drawing/markers.js";
import { imageSlice, mapSlice, squareOf, type Overlay } from "../drawing/slice.js";
import PointerCanvas from "./PointerCanvas.vue";
import { actOnKey } from "./keys.js";

export interface SliceProps {
  head: HeadView;
  axes: HeadAxes;
  extent: Extent;
  /** Whether to draw the surfaces and the tensors. Without an image, the surfaces always are. */
  showsModel?: boolean;
  overlay?: Overlay;
  markers?: Markers;
}

const props = defineProps<SliceProps & { plane: "Sagittal" | "Coronal" | "Axial" }>();
/** The crosshair's place is picked. */
const emit = defineEmits<{ pick: [] }>();
const cursor = defineModel<Vec3>({ required: true });

const STEP = 0.001;
/** A marker is drawn on the slices that pass this near to it. */
const NEAR = 0.012;
const GAP = 9;

const size = shallowRef<Size>({ width: 0, height: 0 });

function draw(pen: Pen, { width, height }: Size): void {
  const side = squareOf(camera.value);
  for (const layer of [anatomy.value, directions.value, map.value])
    if (layer) pen.drawImage(layer, (width - side) / 2, (height - side) / 2, side, side);
  for (const { lines, colour } of contours.value) {
    const projected = lines.map((ends) => ends.map(camera.value.project));
    stroke(pen, projected, colour, 1.4);
  }
  const [x, y] = camera.value.project(cursor.value);
  const across = [line(0, y, x - GAP, y), line(x + GAP, y, width, y)];
  stroke(pen, [...across, line(x, 0, x, y - GAP), line(x, y + GAP, x, height)], "#7db7ff70");
  drawMarkers(pen, camera.value, nearMarkers.value);
  drawSideLetters(pen, camera.value, props.axes);
  drawCaption(pen, caption.value);
}

const nearMarkers = computed(() => {
  const { markers = {} } = props;
  const reaches: Partial<Record<keyof Markers, number>> = {
    dipole: 2 * NEAR,
    region: markers.region?.radius95,
    scatter: NEAR / 2,
    flagged: NEAR / 2,
  };
  return markersWhere(
    markers,
    (place, kind) => Math.abs(dot(place, out.value) - depth.value) <= (reaches[kind] ?? NEAR),
  );
});
const camera = computed(() => {
  const side = { Sagittal: SIDES.Left, Coronal: SIDES.Back, Axial: SIDES.Top }[props.plane];
  return makeCamera(side, props.axes, props.extent, size.value);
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
  const { centre, radius } = props.extent;
  if (subtract(point, centre).every((offset) => Math.abs(offset) < 1.2 * radius)) cursor.value = point;
}

const step = (axis: number, count: number): void =>
  moveTo(addScaled(cursor.value, camera.value.basis[axis], count * STEP));

function onKey(event: KeyboardEvent): void {
  const count = event.shiftKey ? 10 : 2;
  actOnKey(event, {
    arrowleft: () => step(0, -count),
    arrowright: () => step(0, count),
    arrowdown: () => step(1, -count),
    arrowup: () => step(1, count),
    "-": () => step(2, -2),
    "+": () => step(2, 2),
    enter: () => emit("pick"),
  });
}
</script>

<template>
  <div>
    <PointerCanvas
      :aria-label="`${plane} slice`"
      :aria-description="caption"
      :draw="draw"
      @resize="size = $event"
      @drag="moveTo(camera.unproject($event, cursor))"
      @pick="emit('pick')"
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

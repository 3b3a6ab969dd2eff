<script setup lang="ts">
import { computed, onBeforeUnmount, useTemplateRef } from "vue";
import type { Mesh } from "../../core/geometry/mesh.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { addScaled, dot, scale, subtract, type Vec3 } from "../../core/geometry/vector.js";
import type { HeadAxes } from "../../core/study/localize/axes.js";
import { drawSideLetters, makeCamera, OBLIQUE, SIDES, type Extent, type Orbit } from "../drawing/camera.js";
import { clamp, disc, useCanvas, write, type Point } from "../drawing/canvas.js";
import { drawMarkers, type Markers } from "../drawing/markers.js";
import { canDraw3d, Scene, type Cut } from "../drawing/scene.js";
import type { Shape } from "../drawing/shapes.js";

const props = defineProps<{
  label: string;
  shapes: readonly Shape[];
  axes: HeadAxes;
  extent: Extent;
  markers?: Markers;
  cut?: Cut;
  /** What a click, or Enter, picks a point on. */
  target?: Mesh;
  /** What picking would do, while that is awaited. */
  prompt?: string;
  /** For a view that turns with another. */
  hidesSides?: boolean;
}>();
const emit = defineEmits<{ pick: [point: Vec3] }>();
const orbit = defineModel<Orbit>("orbit", { default: () => OBLIQUE });

const DEGREES_PER_PIXEL = 0.5;
const KEY_DEGREES = 10;
const ZOOM = 1.15;

const scene = canDraw3d() ? new Scene() : undefined;
onBeforeUnmount(() => scene?.dispose());
const size = useCanvas(useTemplateRef("canvas"), (pen, { width, height }) => {
  if (!scene) return write(pen, "This browser has no WebGL 2, which the 3-D view needs.", [width / 2, height / 2]);
  scene.draw(pen, props.shapes, camera.value, props.cut);
  drawMarkers(pen, camera.value, props.markers ?? {});
  drawSideLetters(pen, camera.value, props.axes);
  if (props.prompt) disc(pen, [width / 2, height / 2], 3, "#fff", "#000");
});
const camera = computed(() => makeCamera(orbit.value, props.axes, props.extent, size.value));
const tree = computed(() => props.target && new TriangleTree(props.target));

function turn(right: number, up: number, zoom = 1): void {
  const now = orbit.value;
  orbit.value = {
    azimuth: now.azimuth + right,
    elevation: clamp(now.elevation + up, -90, 90),
    zoom: clamp(now.zoom * zoom, 0.5, 8),
  };
}

function pick(pixel: Point): void {
  const { basis, centre, radius, unproject } = camera.value;
  const hits = tree.value?.hits(unproject(pixel, addScaled(centre, basis[2], 4 * radius)), scale(basis[2], -1));
  const { cut } = props;
  const hit = hits?.find(({ position }) => !cut || dot(subtract(position, cut.origin), cut.normal) >= 0);
  if (hit) emit("pick", hit.position);
}

let drag: { at: Point; travelled: number } | undefined;

function press(event: PointerEvent): void {
  (event.target as Element).setPointerCapture(event.pointerId);
  drag = { at: [event.offsetX, event.offsetY], travelled: 0 };
}

function move({ offsetX, offsetY }: PointerEvent): void {
  if (!drag) return;
  const [dx, dy] = [offsetX - drag.at[0], offsetY - drag.at[1]];
  drag = { at: [offsetX, offsetY], travelled: drag.travelled + Math.hypot(dx, dy) };
  turn(-DEGREES_PER_PIXEL * dx, DEGREES_PER_PIXEL * dy);
}

function release(): void {
  if (drag && drag.travelled < 4) pick(drag.at);
  drag = undefined;
}

function onKey(event: KeyboardEvent): void {
  const step = event.shiftKey ? 1 : KEY_DEGREES;
  const action = {
    ArrowLeft: () => turn(step, 0),
    ArrowRight: () => turn(-step, 0),
    ArrowUp: () => turn(0, -step),
    ArrowDown: () => turn(0, step),
    "+": () => turn(0, 0, ZOOM),
    "=": () => turn(0, 0, ZOOM),
    "-": () => turn(0, 0, 1 / ZOOM),
    Enter: () => pick([size.value.width / 2, size.value.height / 2]),
  }[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}
</script>

<template>
  <div>
    <canvas
      ref="canvas"
      role="application"
      tabindex="0"
      :aria-label="label"
      :class="{ picking: prompt }"
      @pointerdown="press"
      @pointermove="move"
      @pointerup="release"
      @pointercancel="drag = undefined"
      @wheel.prevent="turn(0, 0, $event.deltaY < 0 ? ZOOM : 1 / ZOOM)"
      @keydown="onKey"
    />
    <div v-if="axes.known && !hidesSides" class="sides" role="group" :aria-label="`${label}: seen from`">
      <button v-for="(side, name) in SIDES" :key="name" class="quiet" @click="orbit = side">{{ name }}</button>
    </div>
    <p v-if="prompt" class="notice" role="status">{{ prompt }}</p>
    <div class="foot"><slot /></div>
  </div>
</template>

<style scoped>
canvas {
  cursor: grab;
}
canvas.picking {
  cursor: crosshair;
}
.sides,
.notice,
.foot {
  position: absolute;
  left: 50%;
  width: max-content;
  max-width: 94%;
  translate: -50%;
}
.sides {
  top: 0.2rem;
  border-radius: 5px;
  background: #000c;
}
.sides button {
  padding-inline: 0.5rem;
  color: var(--faint);
}
.notice {
  top: 2.8rem;
  pointer-events: none;
}
.foot {
  bottom: 0.5rem;
  border-radius: 5px;
  background: #000;
}
</style>

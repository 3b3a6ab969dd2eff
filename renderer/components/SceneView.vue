<script setup lang="ts">
import { computed, onBeforeUnmount, shallowRef } from "vue";
import type { Mesh } from "../../core/geometry/mesh.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { addScaled, dot, scale, subtract, type Vec3 } from "../../core/geometry/vector.js";
import type { HeadAxes } from "../../core/localize/places/axes.js";
import {
  drawCaption,
  drawSideLetters,
  makeCamera,
  OBLIQUE,
  SIDES,
  viewpointInWords,
  type Extent,
  type Orbit,
} from "../drawing/camera.js";
import { clamp, disc, write, type Pen, type Point, type Size } from "../drawing/canvas.js";
import { drawMarkers, markersWhere, type Markers } from "../drawing/markers.js";
import { canDraw3d, Scene, type Cut } from "../drawing/scene.js";
import type { Shape } from "../drawing/shapes.js";
import { capitalised } from "../words.js";
import PointerCanvas from "./PointerCanvas.vue";
import { actOnKey } from "./keys.js";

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
  /** For a second view, beside one that has the buttons. */
  hidesSides?: boolean;
}>();
const emit = defineEmits<{ pick: [point: Vec3] }>();
const orbit = defineModel<Orbit>("orbit", { default: () => OBLIQUE });

const DEGREES_PER_PIXEL = 0.5;
const KEY_DEGREES = 10;
const ZOOM = 1.15;
const FADED = 0.35;

const scene = canDraw3d() ? new Scene() : undefined;
onBeforeUnmount(() => scene?.dispose());
const size = shallowRef<Size>({ width: 0, height: 0 });
const camera = computed(() => makeCamera(orbit.value, props.axes, props.extent, size.value));
const isBehind = (place: Vec3): boolean => dot(subtract(place, camera.value.centre), camera.value.basis[2]) < 0;

function draw(pen: Pen, { width, height }: Size): void {
  if (!scene) return write(pen, "This browser has no WebGL 2, which the 3-D view needs.", [width / 2, height / 2]);
  scene.draw(pen, props.shapes, camera.value, props.cut);
  // Markers show through the brain, so one in the far half could be taken for a source on the near side.
  const { markers = {} } = props;
  const far = markersWhere(markers, isBehind);
  pen.globalAlpha = FADED;
  drawMarkers(pen, camera.value, far);
  pen.globalAlpha = 1;
  drawMarkers(pen, camera.value, { ...markersWhere(markers, (place) => !isBehind(place)), labels: markers.labels });
  drawSideLetters(pen, camera.value, props.axes);
  drawCaption(pen, capitalised(viewpointInWords(camera.value, props.axes)));
  if (far.peak ?? far.dipole ?? far.scatter?.[0]) drawCaption(pen, "Faded marks lie in the far half", 1);
  if (props.prompt) disc(pen, [width / 2, height / 2], 3, "#fff", "#000");
}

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

function drag(_: Point, [dx, dy]: Point): void {
  if (dx || dy) turn(-DEGREES_PER_PIXEL * dx, DEGREES_PER_PIXEL * dy);
}

function onKey(event: KeyboardEvent): void {
  const step = event.shiftKey ? 1 : KEY_DEGREES;
  actOnKey(event, {
    arrowleft: () => turn(step, 0),
    arrowright: () => turn(-step, 0),
    arrowup: () => turn(0, -step),
    arrowdown: () => turn(0, step),
    "+": () => turn(0, 0, ZOOM),
    "-": () => turn(0, 0, 1 / ZOOM),
    enter: () => pick([size.value.width / 2, size.value.height / 2]),
  });
}

const isAt = ({ azimuth, elevation }: Orbit): boolean =>
  orbit.value.azimuth === azimuth && orbit.value.elevation === elevation;
</script>

<template>
  <div>
    <PointerCanvas
      :aria-label="label"
      :aria-description="viewpointInWords(camera, axes)"
      :class="{ picking: prompt }"
      :draw="draw"
      @resize="size = $event"
      @drag="drag"
      @pick="pick"
      @wheel.prevent="turn(0, 0, $event.deltaY < 0 ? ZOOM : 1 / ZOOM)"
      @keydown="onKey"
    />
    <p v-if="prompt" class="notice" role="status">{{ prompt }} Escape cancels.</p>
    <div class="corner"><slot name="corner" /></div>
    <div class="foot">
      <slot />
      <div v-if="axes.known && !hidesSides" class="sides" role="group" :aria-label="`${label}: seen from`">
        <button v-for="(side, name) in SIDES" :key="name" :aria-pressed="isAt(side)" @click="orbit = side">
          {{ name }}
        </button>
      </div>
    </div>
  </div>
</template>

<style scoped>
canvas {
  cursor: grab;
}
canvas.picking {
  cursor: crosshair;
}
.notice,
.foot {
  position: absolute;
  left: 50%;
  width: max-content;
  max-width: 96%;
  translate: -50%;
}
.notice {
  top: 2.4rem;
  pointer-events: none;
}
.corner {
  position: absolute;
  top: 0.3rem;
  right: 0.6rem;
  pointer-events: none;
}
.foot {
  bottom: 0.4rem;
  display: grid;
  justify-items: center;
  gap: 0.3rem;
  border-radius: 5px;
  background: #000;
}
.sides {
  display: flex;
  overflow: hidden;
  border-radius: 5px;
}
.sides button {
  min-height: 1.9rem;
  padding-inline: 0.5rem;
  border: 0;
  border-radius: 0;
  outline-offset: -2px;
  font-size: 0.93rem;
}
</style>

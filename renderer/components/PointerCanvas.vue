<script setup lang="ts">
import { useTemplateRef, watch } from "vue";
import { useCanvas, type Pen, type Point, type Size } from "../drawing/canvas.js";

/** A canvas that fills its parent, and is worked by the pointer and the keys. A pick is a press that is not a drag. */
const props = defineProps<{ draw: (pen: Pen, size: Size) => void }>();
const emit = defineEmits<{ resize: [size: Size]; drag: [to: Point, by: Point]; pick: [at: Point] }>();

const STILL_PIXELS = 4;

const size = useCanvas(useTemplateRef("canvas"), (pen, box) => props.draw(pen, box));
watch(size, (now) => emit("resize", now), { flush: "sync" });
let held: { at: Point; travelled: number } | undefined;

function press(event: PointerEvent): void {
  if (event.button !== 0) return;
  (event.target as Element).setPointerCapture(event.pointerId);
  held = { at: [event.offsetX, event.offsetY], travelled: 0 };
  move(event);
}

function move({ offsetX, offsetY }: PointerEvent): void {
  if (!held) return;
  const by: Point = [offsetX - held.at[0], offsetY - held.at[1]];
  held = { at: [offsetX, offsetY], travelled: held.travelled + Math.hypot(...by) };
  emit("drag", held.at, by);
}

function release(): void {
  if (held && held.travelled < STILL_PIXELS) emit("pick", held.at);
  held = undefined;
}
</script>

<template>
  <canvas
    ref="canvas"
    role="application"
    tabindex="0"
    @pointerdown="press"
    @pointermove="move"
    @pointerup="release"
    @pointercancel="held = undefined"
  />
</template>

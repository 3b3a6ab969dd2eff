<script setup lang="ts">
import { computed, useTemplateRef } from "vue";
import { signed } from "../../core/drawing/markup.js";
import { sampleAt, sampleCount, timeOf } from "../../core/signal/traces.js";
import type { AverageView } from "../../host/service/views.js";
import { clamp, stroke, useCanvas, write, type Point } from "../drawing/canvas.js";
import { roundUp } from "../drawing/traces.js";
import { largestPotential, timeLabel } from "../screens/observation.js";

/** All channels, negative up. The time cursor is a slider. */
const { observation } = defineProps<{ observation: AverageView["observations"][number] }>();
const time = defineModel<number>({ required: true });

const MARGINS = { left: 56, right: 14, top: 18, bottom: 18 };
const last = computed(() => sampleCount(observation.traces) - 1);
const span = computed(() => [observation.traces.start, timeOf(observation.traces, last.value)]);
const limit = computed(() => largestPotential(observation));
const inner = computed(() => ({
  width: size.value.width - MARGINS.left - MARGINS.right,
  height: size.value.height - MARGINS.top - MARGINS.bottom,
}));
const xOf = (at: number): number =>
  MARGINS.left + (inner.value.width * (at - span.value[0])) / (span.value[1] - span.value[0] || 1);
const yOf = (volts: number): number => MARGINS.top + (inner.value.height * (1 + volts / limit.value)) / 2;
const paths = computed(() =>
  observation.traces.rows.map((row) => {
    const path = new Path2D();
    row.forEach((volts, i) => path.lineTo(xOf(timeOf(observation.traces, i)), yOf(volts)));
    return path;
  }),
);

const size = useCanvas(useTemplateRef("canvas"), (pen, { width, height }) => {
  const upright = (at: number): Point[][] => [
    [
      [xOf(at), MARGINS.top - 2],
      [xOf(at), height - MARGINS.bottom],
    ],
  ];
  const [from, to] = span.value;
  const tick = roundUp(((to - from || 1) * 55) / Math.max(60, inner.value.width));
  for (let k = Math.ceil(from / tick); k * tick <= to; k++) {
    stroke(pen, upright(k * tick), "#8591a230");
    write(pen, timeLabel(observation, k * tick, true), [xOf(k * tick), height - 8], { size: 10 });
  }
  const microvolts = Number((1e6 * limit.value).toPrecision(2));
  write(pen, `${signed(-microvolts, microvolts < 10 ? 1 : 0)} µV`, [MARGINS.left - 3, MARGINS.top + 4], {
    align: "right",
    size: 10,
  });
  write(pen, "0", [MARGINS.left - 3, yOf(0)], { align: "right", size: 10 });
  pen.save();
  [pen.globalAlpha, pen.lineWidth] = [0.45, 0.7];
  for (const path of paths.value) pen.stroke(path);
  pen.restore();
  for (const at of Object.values(observation.latencies ?? {})) stroke(pen, upright(at), "#8591a2", 1, [3, 3]);
  if (observation.rhythm) return;
  stroke(pen, upright(time.value), "#e8830c", 2);
  write(pen, timeLabel(observation, time.value), [clamp(xOf(time.value), 40, width - 40), 8], { bold: true });
});

const goTo = (sample: number): void => void (time.value = timeOf(observation.traces, clamp(sample, 0, last.value)));

function point(event: PointerEvent): void {
  if (event.type === "pointerdown") (event.target as Element).setPointerCapture(event.pointerId);
  if (event.buttons === 1) goTo(Math.round((last.value * (event.offsetX - MARGINS.left)) / inner.value.width));
}

function onKey(event: KeyboardEvent): void {
  const samples = { ArrowLeft: -1, ArrowRight: 1, PageUp: 10, PageDown: -10, Home: -Infinity, End: Infinity }[
    event.key
  ];
  if (samples === undefined || event.altKey) return;
  event.preventDefault();
  goTo(sampleAt(observation.traces, time.value) + samples * (event.shiftKey ? 10 : 1));
}
</script>

<template>
  <div>
    <canvas
      ref="canvas"
      role="slider"
      tabindex="0"
      aria-label="Time, on the traces of all channels"
      :aria-valuemin="span[0]"
      :aria-valuemax="span[1]"
      :aria-valuenow="time"
      :aria-valuetext="timeLabel(observation, time)"
      @pointerdown="point"
      @pointermove="point"
      @keydown="onKey"
    />
  </div>
</template>

<style scoped>
div {
  position: relative;
}
canvas {
  cursor: ew-resize;
}
</style>

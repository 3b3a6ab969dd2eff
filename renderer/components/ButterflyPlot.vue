<script setup lang="ts">
import { computed, shallowRef } from "vue";
import { signed } from "../../core/drawing/markup.js";
import { sampleAt, sampleCount, timeOf } from "../../core/signal/traces.js";
import { clamp, line, stroke, write, type Pen, type Point, type Size } from "../drawing/canvas.js";
import { roundUp } from "../drawing/traces.js";
import PointerCanvas from "./PointerCanvas.vue";
import { actOnKey } from "./keys.js";
import { potentialRange, timeLabel, type ObservationView } from "./observation.js";

/** All channels, negative up. The time cursor is a slider. */
const { observation } = defineProps<{ observation: ObservationView }>();
const time = defineModel<number>({ required: true });

const MARGINS = { left: 56, right: 14, top: 18, bottom: 18 };
const size = shallowRef<Size>({ width: 0, height: 0 });
const last = computed(() => sampleCount(observation.traces) - 1);
const span = computed(() => [observation.traces.start, timeOf(observation.traces, last.value)]);
const range = computed(() => potentialRange(observation));
const inner = computed(() => ({
  width: size.value.width - MARGINS.left - MARGINS.right,
  height: size.value.height - MARGINS.top - MARGINS.bottom,
}));
const xOf = (at: number): number =>
  MARGINS.left + (inner.value.width * (at - span.value[0])) / (span.value[1] - span.value[0] || 1);
const yOf = (volts: number): number =>
  MARGINS.top + (inner.value.height * (volts - range.value[0])) / (range.value[1] - range.value[0]);
const paths = computed(() =>
  observation.traces.rows.map((row) => {
    const path = new Path2D();
    row.forEach((volts, i) => path.lineTo(xOf(timeOf(observation.traces, i)), yOf(volts)));
    return path;
  }),
);

function draw(pen: Pen, { width, height }: Size): void {
  const upright = (at: number): Point[][] => [line(xOf(at), MARGINS.top - 2, xOf(at), height - MARGINS.bottom)];
  const [from, to] = span.value;
  const tick = roundUp(((to - from || 1) * 55) / Math.max(60, inner.value.width));
  for (let k = Math.ceil(from / tick); k * tick <= to; k++) {
    stroke(pen, upright(k * tick), "#8591a230");
    write(pen, timeLabel(observation, k * tick, true), [xOf(k * tick), height - 8], { size: 10 });
  }
  for (const volts of range.value) {
    const text = `${volts > 0 ? "+" : ""}${signed(1e6 * volts, Math.abs(volts) < 1e-5 ? 1 : 0)} µV`;
    write(pen, text, [MARGINS.left - 3, yOf(volts) - 4 * Math.sign(volts)], { align: "right", size: 10 });
  }
  pen.save();
  [pen.globalAlpha, pen.lineWidth] = [0.45, 0.7];
  for (const path of paths.value) pen.stroke(path);
  pen.restore();
  for (const at of Object.values<number>(observation.latencies ?? {})) stroke(pen, upright(at), "#8591a2", 1, [3, 3]);
  if (observation.rhythm) return;
  stroke(pen, upright(time.value), "#e8830c", 2);
  write(pen, timeLabel(observation, time.value), [clamp(xOf(time.value), 40, width - 40), 8], { bold: true });
}

const goTo = (sample: number): void => void (time.value = timeOf(observation.traces, clamp(sample, 0, last.value)));

const drag = ([x]: Point): void => goTo(Math.round((last.value * (x - MARGINS.left)) / inner.value.width));

function onKey(event: KeyboardEvent): void {
  const by = (samples: number) => () =>
    goTo(sampleAt(observation.traces, time.value) + samples * (event.shiftKey ? 10 : 1));
  actOnKey(event, {
    arrowleft: by(-1),
    arrowright: by(1),
    pageup: by(10),
    pagedown: by(-10),
    home: by(-Infinity),
    end: by(Infinity),
  });
}
</script>

<template>
  <div>
    <PointerCanvas
      role="slider"
      aria-label="Time, on the traces of all channels"
      :aria-valuemin="span[0]"
      :aria-valuemax="span[1]"
      :aria-valuenow="time"
      :aria-valuetext="timeLabel(observation, time)"
      :draw="draw"
      @resize="size = $event"
      @drag="drag"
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

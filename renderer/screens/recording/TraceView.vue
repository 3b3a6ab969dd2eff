<script setup lang="ts">
import { computed, ref, useTemplateRef, watch } from "vue";
import { argMax } from "../../../core/math/rows.js";
import { clamp, stroke, useCanvas, type Point } from "../../drawing/canvas.js";
import { drawSheet, MARGINS, PIXELS_PER_MM } from "../../drawing/traces.js";
import { call } from "../../service.js";
import { useDocument } from "../../stores/document.js";
import { useLatest } from "../../stores/latest.js";
import { useMarks } from "../../stores/marks.js";
import { usePipeline } from "../../stores/pipeline.js";
import { useView } from "../../stores/view.js";
import { clockTime } from "../../words.js";
import { potentialsAt } from "../observation.js";
import { useViewer } from "./viewer.js";

const emit = defineEmits<{ select: [channel: string | undefined] }>();
const doc = useDocument();
const pipeline = usePipeline();
const marks = useMarks();
const viewer = useViewer();
const view = useView();

const instant = computed(() =>
  [doc.analysis.time ?? []].flat().map((time) => ({ time, duration: 0, label: "localised" })),
);
const selected = ref(-1);
const scrolled = ref<number>();
const total = computed(() => page.value?.traces.length ?? 0);
const count = computed(() => Math.min(viewer.settings.rows, total.value));
/** Until the reader scrolls, the traces in view are those around the channel where the average is largest. */
const largest = computed(() => {
  const { electrodes, observations } = pipeline.average.value ?? {};
  if (!electrodes || !observations) return 0;
  const { name } = electrodes[argMax(potentialsAt(observations[0], observations[0].time).map(Math.abs))];
  return page.value?.traces.findIndex(({ channels }) => channels[0] === name) ?? 0;
});
const first = computed({
  get: () =>
    clamp(
      scrolled.value ?? (largest.value < count.value ? 0 : largest.value - (count.value >> 1)),
      0,
      total.value - count.value,
    ),
  set: (row) => (scrolled.value = row),
});

const size = useCanvas(useTemplateRef("canvas"), (pen, box) => {
  if (!page.value) return;
  drawSheet(pen, box, {
    page: page.value, first: first.value, count: count.value, selected: selected.value,
    microvoltsPerMm: viewer.settings.gain, negativeUp: viewer.settings.negativeUp, isDark: view.isDark,
    ...{
      cursor: viewer.cursor,
      marks: [...marks.all, ...instant.value],
      suggestions: marks.suggestions,
      window: doc.analysis.seizure,
    },
    isBad: (name) => marks.badChannels.has(name),
    isAveraged: (label) => marks.isAveraged(label) || label === instant.value[0]?.label,
  });
});
const inner = computed(() => size.value.width - MARGINS.left - MARGINS.right);

/** As text, so that a change that does not touch the page, such as a new mark, asks for none. */
const question = computed(() => {
  const { recording, condition, rename, events, marks: file } = doc.analysis;
  const analysis = { recording, condition, rename, events, marks: typeof file === "string" ? file : undefined };
  const { start, seconds, montage, filter } = viewer;
  const columns = clamp(Math.round(inner.value), 16, 4096);
  const isWanted = pipeline.recording.status === "done" && inner.value > 0;
  return (
    isWanted &&
    JSON.stringify({ analysis, start, seconds, columns, montage, filter, bad: [...marks.badChannels.keys()] })
  );
});
const { answer: page, isBusy } = useLatest("page", () => (question.value ? JSON.parse(question.value) : undefined));

watch(page, (shown) => {
  if (!shown) return;
  viewer.fitGain(shown, size.value.height / count.value / PIXELS_PER_MM);
  // While this page is read, the worker makes the next one and remembers it.
  const start = Math.min(shown.start + shown.seconds, viewer.span[1] - shown.seconds);
  if (question.value && !isBusy.value && start > shown.start)
    call("page", { ...JSON.parse(question.value), start }).catch(() => undefined);
});

const channel = computed(() => page.value?.traces[selected.value]);
watch(channel, (trace) => emit("select", trace?.isEeg ? trace.channels[0] : undefined));

useCanvas(useTemplateRef("overview"), (pen, { width, height }) => {
  const [from, to] = viewer.span;
  const columnsOf = (list: readonly { time: number }[]): Point[][] =>
    [...new Set(list.map(({ time }) => Math.round((width * (time - from)) / (to - from))))].map((x) => [
      [x, 0],
      [x, height],
    ]);
  stroke(pen, columnsOf(marks.suggestions), "#12a38f", 2);
  stroke(pen, columnsOf(marks.all.filter(({ label }) => marks.isAveraged(label))), "#e8830c", 2);
});

function select(row: number): void {
  selected.value = clamp(row, 0, total.value - 1);
  first.value = clamp(first.value, selected.value - count.value + 1, selected.value);
}

function point({ offsetX, offsetY }: MouseEvent): void {
  const shown = page.value;
  if (!shown) return;
  const row = Math.floor((count.value * (offsetY - MARGINS.top)) / (size.value.height - MARGINS.top - MARGINS.bottom));
  select(first.value + clamp(row, 0, count.value - 1));
  if (offsetX >= MARGINS.left)
    viewer.goTo(shown.start + shown.seconds * Math.min(1, (offsetX - MARGINS.left) / inner.value));
}

const toggleBad = (): void => void (channel.value?.isEeg && marks.toggleBad(channel.value.channels[0]));
const turn = (pages: number): void => void (viewer.start += pages * viewer.seconds);
const nudge = (samples: number): void =>
  viewer.goTo((viewer.cursor ?? viewer.start + viewer.seconds / 2) + samples / viewer.rateHz);

function onKey(event: KeyboardEvent): void {
  const pages = event.shiftKey ? 0.1 : 1;
  const action = {
    arrowleft: () => turn(-pages),
    arrowright: () => turn(pages),
    pageup: () => turn(-1),
    pagedown: () => turn(1),
    home: () => (viewer.start = -Infinity),
    end: () => (viewer.start = Infinity),
    arrowup: () => select(selected.value < 0 ? first.value : selected.value - 1),
    arrowdown: () => select(selected.value < 0 ? first.value : selected.value + 1),
    "+": () => viewer.changeGain(1),
    "=": () => viewer.changeGain(1),
    "-": () => viewer.changeGain(-1),
    ",": () => nudge(-1),
    ".": () => nudge(1),
    "<": () => nudge(-10),
    ">": () => nudge(10),
    n: () => viewer.goToNext(1),
    p: () => viewer.goToNext(-1),
    m: viewer.toggleMark,
    b: toggleBad,
  }[event.key.toLowerCase()];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

function onWheel({ deltaX, deltaY, shiftKey }: WheelEvent): void {
  if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) turn(0.1 * Math.sign(deltaX || deltaY));
  else first.value += Math.sign(deltaY) * Math.ceil(count.value / 8);
}
</script>

<template>
  <div class="sheet">
    <div class="paper">
      <canvas
        ref="canvas"
        role="application"
        tabindex="0"
        aria-label="EEG traces"
        :aria-description="page && `${total} traces from ${clockTime(page.start, 1)}`"
        :aria-busy="isBusy"
        @pointerdown="point"
        @dblclick="$event.offsetX < MARGINS.left ? toggleBad() : viewer.toggleMark()"
        @wheel.prevent="onWheel"
        @keydown="onKey"
      />
    </div>
    <input
      v-model.number="first"
      class="channels"
      type="range"
      min="0"
      :max="total - count"
      :disabled="total === count"
      aria-label="First trace in view"
    />
    <div class="pager row">
      <button aria-label="Previous page" @click="turn(-1)">‹</button>
      <button aria-label="Next page" @click="turn(1)">›</button>
      <div class="grow track">
        <div class="ticks"><canvas ref="overview" aria-hidden="true" /></div>
        <input
          v-model.number="viewer.start"
          type="range"
          :min="viewer.span[0]"
          :max="viewer.span[1] - viewer.seconds"
          step="any"
          aria-label="Place in the recording"
          :aria-valuetext="clockTime(viewer.start)"
        />
      </div>
      <span class="hint number"
        >{{ clockTime(viewer.cursor ?? viewer.start, 3) }} of {{ clockTime(viewer.span[1]) }}</span
      >
    </div>
  </div>
</template>

<style scoped>
.sheet {
  display: grid;
  flex: 1;
  grid-template: minmax(0, 1fr) auto / minmax(0, 1fr) auto;
  min-height: 0;
  background: var(--panel);
}
.paper,
.ticks {
  position: relative;
}
.paper canvas {
  cursor: crosshair;
}
.channels {
  margin: 20px 6px 22px 0;
  writing-mode: vertical-lr;
}
/* Both sliders are scroll bars. */
input {
  border-radius: 6px;
  background: var(--page);
  appearance: none;
}
input::-webkit-slider-thumb {
  inline-size: 2.4rem;
  block-size: 12px;
  border-radius: 6px;
  background: var(--edge);
  appearance: none;
}
input:disabled {
  visibility: hidden;
}
.pager {
  grid-column: span 2;
  padding: 0.3rem 1rem;
  border-top: 1px solid var(--line);
  font-variant-numeric: tabular-nums;
}
.track {
  display: grid;
}
.track input {
  margin: 2px 0 7px;
}
.ticks {
  height: 7px;
  margin-inline: 8px;
}
</style>

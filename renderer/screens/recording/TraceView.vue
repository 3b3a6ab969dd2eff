<script setup lang="ts">
import { computed, onUnmounted, ref, useTemplateRef, watch } from "vue";
import { argMax } from "../../../core/math/rows.js";
import { actOnKey } from "../../components/keys.js";
import { potentialsAt } from "../../components/observation.js";
import { clamp, useCanvas } from "../../drawing/canvas.js";
import { drawSheet, MARGINS, PIXELS_PER_MM } from "../../drawing/traces.js";
import { useDocument } from "../../stores/document.js";
import { useMarks } from "../../stores/marks.js";
import { usePipeline } from "../../stores/pipeline.js";
import { useView } from "../../stores/view.js";
import { clockTime } from "../../words.js";
import { usePages } from "./pages.js";
import { useViewer } from "./viewer.js";

const emit = defineEmits<{ select: [channels: readonly string[]] }>();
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
const count = computed(() => Math.min(viewer.settings.traces, total.value));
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
    page: page.value,
    first: first.value,
    count: count.value,
    selected: selected.value,
    microvoltsPerMm: viewer.settings.sensitivity,
    negativeUp: viewer.settings.negativeUp,
    isDark: view.isDark,
    cursor: viewer.cursor,
    marks: [...marks.all, ...instant.value],
    suggestions: marks.suggestions,
    window: doc.analysis.seizure,
    isSetAside: (mark) => marks.whySetAside(mark) !== undefined,
    isBad: (name) => marks.badChannels.has(name),
    isAveraged: (label) => marks.isAveraged(label) || label === instant.value[0]?.label,
  });
});
const inner = computed(() => size.value.width - MARGINS.left - MARGINS.right);

const { page, isBusy } = usePages(() => inner.value);
watch(page, (shown) => shown && viewer.fitGain(shown, size.value.height / count.value / PIXELS_PER_MM));

const channel = computed(() => page.value?.traces[selected.value]);
watch(channel, (trace) => emit("select", trace?.isEeg ? trace.channels : []), { immediate: true });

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

/** An evoked response has no spikes to mark: there, and wherever one instant is localised, this chooses the instant. */
function onDoubleClick({ offsetX }: MouseEvent): void {
  const choosesInstant = doc.analysis.time !== undefined || (pipeline.recording.value?.evoked && !pipeline.hasTarget);
  if (offsetX < MARGINS.left) toggleBad();
  else if (choosesInstant && viewer.cursor !== undefined) marks.setTarget({ time: Number(viewer.cursor.toFixed(6)) });
  else viewer.toggleMark();
}

const nudge = (samples: number): void =>
  viewer.goTo((viewer.cursor ?? viewer.start + viewer.seconds / 2) + samples / viewer.rateHz);

/** Fields, sliders and dialogs keep their keys. A closed list keeps all but left and right. */
function isMeantForControl({ target, key, defaultPrevented }: KeyboardEvent): boolean {
  const focused = target as Element;
  if (defaultPrevented || focused.closest("dialog, input:not([type=checkbox])")) return true;
  return focused.matches("select") && key !== "ArrowLeft" && key !== "ArrowRight";
}

function onKey(event: KeyboardEvent): void {
  if (view.screen !== "recording" || isMeantForControl(event)) return;
  const { turn } = viewer;
  const pages = event.shiftKey ? 0.1 : 1;
  actOnKey(event, {
    arrowleft: () => turn(-pages),
    arrowright: () => turn(pages),
    pageup: () => turn(-1),
    pagedown: () => turn(1),
    home: () => (viewer.start = -Infinity),
    end: () => (viewer.start = Infinity),
    arrowup: () => select(selected.value < 0 ? first.value : selected.value - 1),
    arrowdown: () => select(selected.value < 0 ? first.value : selected.value + 1),
    "+": () => viewer.changeGain(1),
    "-": () => viewer.changeGain(-1),
    ",": () => nudge(-1),
    ".": () => nudge(1),
    "<": () => nudge(-10),
    ">": () => nudge(10),
    n: () => viewer.goToNext(1),
    p: () => viewer.goToNext(-1),
    m: viewer.toggleMark,
    b: toggleBad,
  });
}

// The keys work wherever the focus is, so that paging goes on after a change of montage.
addEventListener("keydown", onKey);
onUnmounted(() => removeEventListener("keydown", onKey));

function onWheel({ deltaX, deltaY, shiftKey }: WheelEvent): void {
  if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) viewer.turn(0.1 * Math.sign(deltaX || deltaY));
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
        @dblclick="onDoubleClick"
        @wheel.prevent="onWheel"
      />
    </div>
    <input
      v-model.number="first"
      class="scroll"
      type="range"
      min="0"
      :max="total - count"
      :disabled="total === count"
      aria-label="First trace in view"
    />
  </div>
</template>

<style scoped>
.sheet {
  display: flex;
  flex: 1;
  min-height: 0;
  background: var(--panel);
}
.paper {
  position: relative;
  flex: 1;
}
canvas {
  cursor: crosshair;
}
.scroll {
  margin: 20px 6px 22px 0;
  writing-mode: vertical-lr;
}
</style>

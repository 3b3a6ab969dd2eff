// Where the reader is in the recording, and how it is shown. None of this changes a result.
import { defineStore } from "pinia";
import { computed, reactive, ref, watch } from "vue";
import { median, quantile } from "../../../core/math/statistics.js";
import type { Argument } from "../../../host/service/calls.js";
import type { Page } from "../../../host/service/views.js";
import { clamp } from "../../drawing/canvas.js";
import { useDocument } from "../../stores/document.js";
import { useMarks } from "../../stores/marks.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";

/** In µV/mm. */
export const GAINS = [0.2, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 200];

export const useViewer = defineStore("viewer", () => {
  const doc = useDocument();
  const pipeline = usePipeline();
  const marks = useMarks();
  const recording = computed(() => pipeline.recording.value);
  const chosen = reactive({ montage: "average" as Argument<"page">["montage"], start: 0, seconds: 10 });
  /** A frequency of 0 is no filter, and a notch of -1 is the mains frequency that the analysis found. */
  const settings = reactive({ lowHz: 1, highHz: 70, notchHz: -1, gain: 15, rows: 24, negativeUp: true });
  const cursor = ref<number>();
  let isFitted = false;

  const span = computed(() => {
    const { segments = [] } = recording.value ?? {};
    const last = segments.at(-1);
    return last ? [segments[0].start, last.start + last.duration] : [0, 1];
  });
  const seconds = computed(() => Math.min(chosen.seconds, span.value[1] - span.value[0]));
  const start = computed({
    get: () => clamp(chosen.start, span.value[0], span.value[1] - seconds.value),
    set: (time) => (chosen.start = time),
  });
  const montage = computed(() => (recording.value?.montages.includes(chosen.montage) ? chosen.montage : "recorded"));
  const rateHz = computed(() => recording.value?.channels.find(({ kind }) => kind === "eeg")?.rateHz ?? 250);
  const filter = computed(() => ({
    lowHz: settings.lowHz || undefined,
    highHz: settings.highHz || undefined,
    notchHz: (settings.notchHz < 0 ? pipeline.average.value?.filter.notchHz : settings.notchHz) || undefined,
  }));

  /** Puts the cursor on a sample, and turns to its page if it is not in view. */
  function goTo(time: number): void {
    const origin = recording.value?.segments.findLast((segment) => segment.start <= time)?.start ?? span.value[0];
    const onSample = origin + Math.round((time - origin) * rateHz.value) / rateHz.value;
    cursor.value = clamp(onSample, span.value[0], span.value[1] - 1 / rateHz.value);
    if (time < start.value || time > start.value + seconds.value) start.value = time - seconds.value / 2;
  }

  /** Within a hundredth of a page. */
  const markAtCursor = computed(() => {
    const offset = ({ time }: { time: number }): number => Math.abs(time - (cursor.value ?? Infinity));
    return marks.editable.filter((mark) => offset(mark) < seconds.value / 100).sort((a, b) => offset(a) - offset(b))[0];
  });

  function toggleMark(): void {
    if (markAtCursor.value) marks.remove(markAtCursor.value);
    else if (cursor.value !== undefined) marks.add([{ time: cursor.value, label: marks.label }]);
  }

  function goToNext(way: 1 | -1): void {
    const from = cursor.value ?? start.value;
    const ahead = [...marks.all, ...marks.suggestions]
      .map(({ time }) => way * (time - from))
      .filter((gap) => gap > 1 / rateHz.value);
    if (ahead.length > 0) goTo(from + way * ahead.reduce((a, b) => Math.min(a, b)));
  }

  function changeGain(way: 1 | -1): void {
    settings.gain = GAINS[clamp(GAINS.indexOf(settings.gain) - way, 0, GAINS.length - 1)];
  }

  /** On a recording's first page, the sensitivity at which a typical trace fills about three quarters of its row. */
  function fitGain({ traces }: Page, rowMm: number): void {
    if (isFitted) return;
    const spreads = traces
      .filter(({ isEeg }) => isEeg)
      .map(({ values }) => {
        const known = values.filter(Number.isFinite);
        return 1e6 * (quantile(known, 0.99) - quantile(known, 0.01));
      });
    const wanted = median(spreads) / (0.75 * rowMm);
    if (wanted > 0) settings.gain = GAINS.find((gain) => gain >= wanted) ?? GAINS[GAINS.length - 1];
    isFitted = true;
  }

  // Each recording starts at its beginning. An evoked response has been filtered already.
  let shown = "";
  watch(
    () => fresh(pipeline.recording),
    (opened) => {
      const identity = `${doc.id} ${doc.analysis.recording}`;
      if (!opened || identity === shown) return;
      [shown, chosen.start, cursor.value, isFitted] = [identity, -Infinity, undefined, false];
      Object.assign(settings, opened.evoked ? { lowHz: 0, highHz: 0 } : { lowHz: 1, highHz: 70 });
    },
    { immediate: true },
  );

  return {
    chosen, settings, cursor, span, start, seconds, montage, rateHz, filter, markAtCursor,
    goTo, goToNext, toggleMark, changeGain, fitGain,
  };
});

// Where the reader is in the recording, and how it is shown. None of this changes a result.
import { defineStore } from "pinia";
import { computed, ref, watch } from "vue";
import { median, quantile } from "../../../core/math/statistics.js";
import { labelKey } from "../../../core/model/marks.js";
import type { Mark } from "../../../core/model/recording.js";
import type { Page } from "../../../host/service/views.js";
import { clamp } from "../../drawing/canvas.js";
import { useDocument } from "../../stores/document.js";
import { useJobs } from "../../stores/jobs.js";
import { useMarks } from "../../stores/marks.js";
import { usePipeline } from "../../stores/pipeline.js";
import { significant } from "../../words.js";

/** In µV/mm. */
const GAINS = [0.2, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 200];

/** The usual ones and, for a file whose unit is wrong by some thousands, those around the one that it wants. */
function gainsAround(wanted: number): number[] {
  const thousands = wanted < GAINS[0] / 10 || wanted > Math.max(...GAINS) ? Math.round(Math.log10(wanted / 6) / 3) : 0;
  const scaled = GAINS.map((gain) => significant(gain * 1000 ** thousands));
  return [...new Set([...GAINS, ...scaled])].sort((a, b) => a - b);
}

export const useViewer = defineStore("viewer", () => {
  const doc = useDocument();
  const pipeline = usePipeline();
  const marks = useMarks();
  const jobs = useJobs();
  const recording = computed(() => pipeline.recording.value);
  const wantedStart = ref(-Infinity);
  const cursor = ref<number>();
  const fittedGain = ref<number>();
  /** The reader's choices, over the usual ones. An evoked response has been filtered already. */
  const settings = computed(() => ({
    montage: "average" as const,
    lowCut: recording.value?.evoked ? 0 : 1,
    highCut: recording.value?.evoked ? 0 : 70,
    sensitivity: fittedGain.value ?? 15,
    page: 10,
    traces: 24,
    negativeUp: true,
    ...doc.display,
  }));

  const gains = computed(() => gainsAround(fittedGain.value ?? GAINS[0]));

  const span = computed(() => {
    const { segments = [] } = recording.value ?? {};
    const last = segments.at(-1);
    return last ? [segments[0].start, last.start + last.duration] : [0, 1];
  });
  const seconds = computed(() => Math.min(settings.value.page, span.value[1] - span.value[0]));
  const start = computed({
    get: () => clamp(wantedStart.value, span.value[0], span.value[1] - seconds.value),
    set: (time) => (wantedStart.value = time),
  });
  const montage = computed(() =>
    recording.value?.montages.includes(settings.value.montage) ? settings.value.montage : "recorded",
  );
  const rateHz = computed(() => recording.value?.channels.find(({ kind }) => kind === "eeg")?.rateHz ?? 250);
  /** What the notch is set to by itself: the hum around the marks, or else that of the whole recording. */
  const mainsHz = computed(() => pipeline.average.value?.filter.notchHz ?? recording.value?.mainsHz);
  const filter = computed(() => {
    const { lowCut, highCut, notch = mainsHz.value } = settings.value;
    return { lowHz: lowCut || undefined, highHz: highCut || undefined, notchHz: notch || undefined };
  });

  function turn(pages: number): void {
    start.value += pages * seconds.value;
  }

  /** Puts the cursor on a sample, and turns to its page if it is not in view. */
  function goTo(time: number): void {
    const origin = recording.value?.segments.findLast((segment) => segment.start <= time)?.start ?? span.value[0];
    const onSample = origin + Math.round((time - origin) * rateHz.value) / rateHz.value;
    cursor.value = clamp(onSample, span.value[0], span.value[1] - 1 / rateHz.value);
    if (time < start.value || time > start.value + seconds.value) start.value = time - seconds.value / 2;
  }

  /** Within a hundredth of a page, the nearest first. */
  const marksAtCursor = computed(() => {
    const offset = ({ time }: Pick<Mark, "time">): number => Math.abs(time - (cursor.value ?? Infinity));
    return marks.editable.filter((mark) => offset(mark) < seconds.value / 100).sort((a, b) => offset(a) - offset(b));
  });
  const markAtCursor = computed(() =>
    marksAtCursor.value.find(({ label }) => labelKey(label) === labelKey(marks.label)),
  );

  /** Only a mark of the label in use is removed. One event is not put into two averages. */
  function toggleMark(): void {
    const other = marksAtCursor.value.find(({ label }) => marks.isAveraged(label));
    if (markAtCursor.value) void marks.remove(markAtCursor.value);
    else if (other)
      jobs.tell("warning", `This is marked “${other.label}” already. To remove that mark, use ✕ in the list.`);
    else if (cursor.value !== undefined) void marks.add({ time: cursor.value, label: marks.label });
  }

  function goToNext(way: 1 | -1): void {
    const from = cursor.value ?? start.value;
    const ahead = [...marks.all, ...marks.suggestions]
      .map(({ time }) => way * (time - from))
      .filter((gap) => gap > 1 / rateHz.value);
    if (ahead.length > 0) goTo(from + way * ahead.reduce((a, b) => Math.min(a, b)));
  }

  /** The fewer µV/mm, the larger the traces. */
  function changeGain(way: 1 | -1): void {
    const now = settings.value.sensitivity;
    const next = way > 0 ? gains.value.findLast((gain) => gain < now) : gains.value.find((gain) => gain > now);
    doc.changeDisplay({ sensitivity: next ?? now });
  }

  /** On a recording's first page, the sensitivity at which a typical trace fills about three quarters of its row. */
  function fitGain({ traces }: Page, rowMm: number): void {
    if (fittedGain.value) return;
    const spreads = traces
      .filter(({ isEeg }) => isEeg)
      .map(({ values }) => {
        const known = values.filter(Number.isFinite);
        return 1e6 * (quantile(known, 0.99) - quantile(known, 0.01));
      });
    const wanted = median(spreads) / (0.75 * rowMm);
    if (wanted > 0) fittedGain.value = gainsAround(wanted).find((gain) => gain >= wanted) ?? significant(wanted, 1);
  }

  // Each recording starts at its beginning.
  watch(
    () => JSON.stringify([doc.id, doc.analysis.recording]),
    () => {
      wantedStart.value = -Infinity;
      cursor.value = fittedGain.value = undefined;
    },
  );

  return {
    settings,
    gains,
    cursor,
    span,
    start,
    seconds,
    montage,
    rateHz,
    mainsHz,
    filter,
    markAtCursor,
    turn,
    goTo,
    goToNext,
    toggleMark,
    changeGain,
    fitGain,
  };
});

// The recording's marks and bad channels, as the reader changes them.
import { defineStore } from "pinia";
import { computed, ref, shallowRef, watch } from "vue";
import type { Analysis } from "../../core/localize/analysis.js";
import { isArtefact, isBoundary, labelKey } from "../../core/model/marks.js";
import type { Mark } from "../../core/model/recording.js";
import { hasLabel } from "../../core/signal/marks.js";
import { isNearAny } from "../../core/signal/suggest.js";
import { counted } from "../../core/words.js";
import type { Results } from "../../host/service/views.js";
import { call } from "../service.js";
import { useDocument } from "./document.js";
import { useJobs } from "./jobs.js";
import { usePipeline } from "./pipeline.js";

type Editable = Pick<Mark, "time" | "label">;
type Suggested = Results["suggest"][number];

/** These belong to the recording, and stay whatever the study lists. */
export const isFixed = ({ label }: Pick<Mark, "label">): boolean => isBoundary(label) || isArtefact(label);

const USUAL_LABEL = "spike";

export const useMarks = defineStore("marks", () => {
  const doc = useDocument();
  const pipeline = usePipeline();
  const jobs = useJobs();
  const chosenLabel = ref("");
  const found = shallowRef<Suggested[]>([]);
  // The recording's value is dropped when it becomes another, or is rewritten.
  watch(
    () => pipeline.recording.value === undefined,
    () => {
      found.value = [];
      chosenLabel.value = "";
    },
    { flush: "sync" },
  );

  const own = computed(() => pipeline.recording.value?.marks ?? []);
  const editable = computed<Editable[]>(() => {
    const { marks } = doc.analysis;
    return Array.isArray(marks) ? marks : own.value.filter((mark) => !isFixed(mark));
  });
  const all = computed<Mark[]>(() =>
    [...own.value.filter(isFixed), ...editable.value.map((mark) => ({ duration: 0, ...mark }))].sort(
      (a, b) => a.time - b.time,
    ),
  );
  /** The most frequent first. One that is to be averaged is listed even without marks, so that it can be unticked. */
  const labels = computed(() => {
    const counts = new Map<string, { label: string; count: number }>();
    for (const { label } of editable.value) {
      const earlier = counts.get(labelKey(label));
      if (labelKey(label))
        counts.set(labelKey(label), { label: earlier?.label ?? label, count: 1 + (earlier?.count ?? 0) });
    }
    for (const label of doc.analysis.events ?? [])
      if (!counts.has(labelKey(label)))
        counts.set(labelKey(label), { label, count: all.value.filter((mark) => hasLabel(mark, label)).length });
    return [...counts.values()].sort((a, b) => b.count - a.count);
  });
  /** What a new mark is called. It starts as the first label that is averaged, and then only the reader changes it. */
  const label = computed({
    get: () => chosenLabel.value || USUAL_LABEL,
    set: (text) => (chosenLabel.value = text.trim() || label.value),
  });
  watch(
    [() => doc.analysis.events?.[0], () => pipeline.recording.value, chosenLabel],
    ([first, recording]) => (chosenLabel.value ||= (recording && first) || ""),
    { immediate: true },
  );
  // Another file of marks has its own labels. An undo that goes back from a list to its file brings no other.
  const marksFile = computed<string | undefined>((last) =>
    typeof doc.analysis.marks === "string" ? doc.analysis.marks : last,
  );
  watch(marksFile, () => doc.future.length === 0 && (chosenLabel.value = ""));
  const isAveraged = (text: string): boolean =>
    doc.analysis.events?.some((event) => labelKey(event) === labelKey(text)) ?? false;

  function setTarget(target: Pick<Analysis, "time" | "events" | "seizure">): void {
    doc.changeAnalysis({ time: undefined, events: undefined, seizure: undefined, ...target });
  }

  /** A label with no marks left is no longer averaged, and the first mark of all is. */
  async function changeMarks(change: (marks: Editable[]) => Editable[], added?: string): Promise<void> {
    // Marks that are still being read would be left out of the list.
    const isKnown = Array.isArray(doc.analysis.marks) || pipeline.recording.status === "done";
    if (!isKnown && !(await pipeline.recording.run())) return;
    const marks = change(editable.value)
      .map(({ time, label }) => ({ time, label }))
      .sort((a, b) => a.time - b.time);
    const wanted = pipeline.hasTarget ? (doc.analysis.events ?? []) : [added ?? []].flat();
    const events = wanted.filter((event) => marks.some((mark) => labelKey(mark.label) === labelKey(event)));
    doc.changeAnalysis({ marks, events: events.length > 0 ? events : undefined });
  }

  function add(mark: Editable): Promise<void> {
    chosenLabel.value = label.value;
    return changeMarks((marks) => [...marks, { ...mark, time: Number(mark.time.toFixed(6)) }], mark.label);
  }

  function remove({ time, label }: Editable): Promise<void> {
    return changeMarks((marks) => marks.filter((mark) => mark.time !== time || mark.label !== label));
  }

  const suggestions = computed(() => {
    const averaged = editable.value.filter((mark) => isAveraged(mark.label)).map(({ time }) => time);
    const taken = [...averaged, ...(doc.analysis.rejected ?? [])];
    return found.value.filter(({ time, label }) => isAveraged(label) && !isNearAny(time, taken));
  });

  async function suggest(): Promise<void> {
    const { id, analysis } = doc;
    const ending = await jobs.attempt("Looking for more spikes", (options) =>
      call("suggest", { analysis, electrodes: pipeline.electrodes }, options),
    );
    if (!ending || id !== doc.id || analysis.recording !== doc.analysis.recording) return;
    found.value = ending.value;
    jobs.announce(
      ending.value.length > 0 ? `${counted(ending.value.length, "suggestion")} to review.` : "No more were found.",
    );
  }

  /** It is part of the study, so it is saved and undone as a mark is. */
  function reject({ time }: Suggested): void {
    doc.changeAnalysis({ rejected: [...(doc.analysis.rejected ?? []), Number(time.toFixed(6))].sort((a, b) => a - b) });
  }

  /** Why a mark is not in its average, if it is not. */
  function whySetAside(mark: Editable): string | undefined {
    const own = pipeline.average.value?.observations.filter(
      ({ markLabel = "" }) => labelKey(markLabel) === labelKey(mark.label),
    );
    return own?.flatMap(({ setAside = [] }) => setAside).find(({ time }) => Math.abs(time - mark.time) < 1e-6)?.reason;
  }

  /** The EEG channels that are left out, each with the reason. */
  const badChannels = computed(() => {
    const { badChannels: named = [], goodChannels: good = [] } = doc.analysis;
    const inFile = pipeline.recording.value?.channels.filter(({ bad }) => bad) ?? [];
    const automatic =
      pipeline.average.value?.leftOut.filter(({ reason }) => !/^(not EEG|named|no position)/.test(reason)) ?? [];
    const reasons = new Map([
      ...inFile.map(({ name }) => [name, "marked bad in the recording"] as const),
      ...automatic.map(({ name, reason }) => [name, reason] as const),
    ]);
    for (const name of good) reasons.delete(name);
    for (const name of named) reasons.set(name, "marked by you");
    return reasons;
  });

  function toggleBad(name: string): void {
    const { badChannels: bad = [], goodChannels: good = [] } = doc.analysis;
    const toggled = (names: string[], isIn: boolean): string[] | undefined => {
      const next = [...names.filter((other) => other !== name), ...(isIn ? [name] : [])];
      return next.length > 0 ? next : undefined;
    };
    const isBad = badChannels.value.has(name);
    doc.changeAnalysis({
      badChannels: toggled(bad, !isBad),
      goodChannels: toggled(good, isBad && !bad.includes(name)),
    });
  }

  return {
    all,
    editable,
    labels,
    label,
    suggestions,
    badChannels,
    isAveraged,
    setTarget,
    add,
    remove,
    suggest,
    reject,
    whySetAside,
    toggleBad,
  };
});

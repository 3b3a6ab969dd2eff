// The open study, which is all that there is to save. Every change is a step to undo, and is kept as a draft at once.
import { defineStore } from "pinia";
import { computed, ref, shallowRef, watch } from "vue";
import { baseName } from "../../core/formats/files.js";
import type { Analysis } from "../../core/study/schema/analysis.js";
import type { StudyFile } from "../../core/study/schema/index.js";
import type { HeadSpec } from "../../core/study/schema/head.js";
import { METRES_PER } from "../../core/units.js";
import { call, type CallError } from "../service.js";
import { useJobs } from "./jobs.js";

export interface Opening {
  readonly study: StudyFile;
  readonly path?: string;
  /** That of the draft which it continues. */
  readonly id?: string;
  /** Whether nothing would be lost by closing it as it is. */
  readonly isKept: boolean;
}

const MOST_STEPS = 200;
const SESSION = "open study";
const NO_STUDY: StudyFile = { version: 1, head: "template" };

/** What this window had open before it was reloaded. */
export function earlierSession(): { id: string; path?: string } | undefined {
  return JSON.parse(sessionStorage.getItem(SESSION) ?? "null") ?? undefined;
}

export const useDocument = defineStore("document", () => {
  const jobs = useJobs();
  /** Empty while no study is open. */
  const id = ref("");
  const path = ref<string>();
  const study = shallowRef(NO_STUDY);
  const savedText = ref("");
  const past = shallowRef<StudyFile[]>([]);
  const future = shallowRef<StudyFile[]>([]);
  const isDraftKept = ref(true);
  /** Counts the times that an input was found changed on the disk. */
  const revision = ref(0);

  const isChanged = computed(() => id.value !== "" && JSON.stringify(study.value) !== savedText.value);
  const analysis = computed<Analysis>(() => study.value.analysis ?? {});
  const head = computed<HeadSpec>(() => (study.value.head === "template" ? { template: true } : study.value.head));
  /** In each of the study's units. */
  const metres = computed(() => METRES_PER[study.value.units ?? "mm"]);
  const name = computed(() => (path.value ? baseName(path.value) : "Untitled study"));

  function open(opening?: Opening): void {
    id.value = opening ? (opening.id ?? crypto.randomUUID()) : "";
    [study.value, path.value] = [opening?.study ?? NO_STUDY, opening?.path];
    savedText.value = opening?.isKept ? JSON.stringify(opening.study) : "";
    [past.value, future.value] = [[], []];
  }

  function replace(next: StudyFile): void {
    const text = JSON.stringify(next);
    if (text === JSON.stringify(study.value)) return;
    [past.value, future.value] = [[...past.value.slice(-MOST_STEPS), study.value], []];
    study.value = JSON.parse(text) as StudyFile;
  }

  /** A key that is given as undefined is removed. */
  const change = (keys: Partial<StudyFile>): void => replace({ ...study.value, ...keys });
  const changeAnalysis = (keys: Analysis): void => change({ analysis: { ...analysis.value, ...keys } });
  const changeHead = (keys: HeadSpec): void => change({ head: { ...head.value, ...keys } });

  function step(from: typeof past, to: typeof past): void {
    const next = from.value.at(-1);
    if (next) [from.value, to.value, study.value] = [from.value.slice(0, -1), [...to.value, study.value], next];
  }

  function markSaved(to: string, saved: StudyFile): void {
    [path.value, savedText.value] = [to, JSON.stringify(saved)];
  }

  watch([id, path, study, isChanged], async () => {
    if (!id.value) return sessionStorage.removeItem(SESSION);
    const [draft, kept] = [{ id: id.value, path: path.value }, study.value];
    sessionStorage.setItem(SESSION, JSON.stringify(draft));
    isDraftKept.value = false;
    await (isChanged.value ? call("keepDraft", { ...draft, study: kept }) : call("dropDraft", { id: draft.id })).then(
      () => (isDraftKept.value = kept === study.value),
      (error: CallError) => jobs.tell("warning", `Your latest change is not kept for recovery. ${error.message}`),
    );
  });

  return {
    id,
    path,
    study,
    name,
    analysis,
    head,
    metres,
    isChanged,
    isDraftKept,
    revision,
    past,
    future,
    open,
    replace,
    change,
    changeAnalysis,
    changeHead,
    markSaved,
    undo: () => step(past, future),
    redo: () => step(future, past),
  };
});

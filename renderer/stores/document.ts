// The open study, which is all that there is to save. Every change is a step to undo, except to how it is displayed.
import { defineStore } from "pinia";
import { computed, ref, shallowRef } from "vue";
import type { Analysis } from "../../core/localize/analysis.js";
import type { Display } from "../../core/study/schema/display.js";
import type { HeadSpec } from "../../core/study/schema/head.js";
import type { StudyFile } from "../../core/study/schema/index.js";
import { METRES_PER } from "../../core/units.js";
import { withPaths } from "../../host/service/study-paths.js";
import type { Revisions } from "../../host/service/wire.js";
import { withFolder } from "../words.js";

export interface StudyToOpen {
  readonly study: StudyFile;
  readonly path?: string;
  /** That of the study's file, when it was opened or last saved. */
  readonly stamp?: string;
  /** The draft that it continues, and the revisions of that which it includes. */
  readonly id?: string;
  readonly seen?: Revisions;
  /** Whether nothing would be lost by closing it as it is. */
  readonly isKept: boolean;
}

const MOST_STEPS = 200;
const NO_STUDY: StudyFile = { version: 1, head: "template" };

/** As its file would have it: keys that are undefined are gone. */
const asSaved = <Value>(value: Value): Value => JSON.parse(JSON.stringify(value)) as Value;

export const useDocument = defineStore("document", () => {
  /** New at each opening, and empty while no study is open. */
  const id = ref("");
  const path = ref<string>();
  const stamp = ref<string>();
  /** Without its `display`, so that no result depends on that. */
  const study = shallowRef(NO_STUDY);
  const display = shallowRef<Display>({});
  const savedText = ref("");
  const past = shallowRef<StudyFile[]>([]);
  const future = shallowRef<StudyFile[]>([]);

  /** What Save writes. */
  const whole = computed<StudyFile>(() =>
    Object.keys(display.value).length > 0 ? { ...study.value, display: display.value } : study.value,
  );
  const isChanged = computed(() => id.value !== "" && JSON.stringify(whole.value) !== savedText.value);
  const analysis = computed<Analysis>(() => study.value.analysis ?? {});
  const head = computed<HeadSpec>(() => (study.value.head === "template" ? { template: true } : study.value.head));
  /** In each of the study's units. */
  const metres = computed(() => METRES_PER[study.value.units ?? "mm"]);
  const name = computed(() => (path.value ? withFolder(path.value) : "Untitled study"));

  function open(opening?: StudyToOpen): void {
    const { display: shown = {}, ...rest } = opening?.study ?? NO_STUDY;
    id.value = opening ? crypto.randomUUID() : "";
    study.value = rest;
    display.value = shown;
    path.value = opening?.path;
    stamp.value = opening?.stamp;
    savedText.value = opening?.isKept ? JSON.stringify(whole.value) : "";
    past.value = [];
    future.value = [];
  }

  function replace(next: StudyFile): void {
    if (JSON.stringify(next) === JSON.stringify(study.value)) return;
    past.value = [...past.value.slice(-MOST_STEPS), study.value];
    future.value = [];
    study.value = asSaved(next);
  }

  /** A key that is given as undefined is removed. */
  const change = (keys: Partial<StudyFile>): void => replace({ ...study.value, ...keys });
  const changeAnalysis = (keys: Analysis): void => change({ analysis: { ...analysis.value, ...keys } });
  const changeHead = (keys: HeadSpec): void => change({ head: { ...head.value, ...keys } });

  function changeDisplay(keys: Display): void {
    display.value = asSaved({ ...display.value, ...keys });
  }

  function step(from: typeof past, to: typeof past): void {
    const next = from.value.at(-1);
    if (!next) return;
    from.value = from.value.slice(0, -1);
    to.value = [...to.value, study.value];
    study.value = next;
  }

  /** For files that have moved for certain: no undo brings their old places back. */
  function movePaths(moved: ReadonlyMap<string, string>): void {
    const follow = (each: StudyFile): StudyFile => withPaths(each, (file) => moved.get(file) ?? file);
    [past.value, future.value] = [past.value.map(follow), future.value.map(follow)];
    study.value = follow(study.value);
  }

  function markSaved(saved: Required<Pick<StudyToOpen, "study" | "path" | "stamp">>): void {
    path.value = saved.path;
    stamp.value = saved.stamp;
    savedText.value = JSON.stringify(saved.study);
  }

  return {
    id,
    path,
    stamp,
    study,
    display,
    whole,
    name,
    analysis,
    head,
    metres,
    isChanged,
    past,
    future,
    open,
    replace,
    change,
    changeAnalysis,
    changeHead,
    changeDisplay,
    movePaths,
    markSaved,
    undo: () => step(past, future),
    redo: () => step(future, past),
  };
});

// Opening, adding, finding again and saving.
import { defineStore } from "pinia";
import { ref, shallowRef, watch } from "vue";
import { baseName } from "../../core/formats/files.js";
import type { Argument } from "../../host/service/calls.js";
import { pathsOf } from "../../host/service/study-paths.js";
import type { Adoption, Draft, Results } from "../../host/service/views.js";
import { call, pathsOfDropped } from "../service.js";
import { folderOf } from "../words.js";
import { useChooser } from "./chooser.js";
import { earlierSession, useDocument, type Opening } from "./document.js";
import { useJobs, type Work } from "./jobs.js";
import { usePipeline } from "./pipeline.js";
import { useView } from "./view.js";

export const useFiles = defineStore("files", () => {
  const doc = useDocument();
  const jobs = useJobs();
  const chooser = useChooser();
  const view = useView();
  const pipeline = usePipeline();
  const desk = shallowRef<Results["start"]>();
  /** Unsaved changes to the open study, from an earlier run. */
  const offered = shallowRef<Draft>();
  const missing = ref<string[]>([]);
  /** What was assumed and doubted when files were last added. */
  const adoption = shallowRef<Pick<Adoption, "step" | "said"> & { warnings: string[] }>();

  let stamps = new Map<string, string | undefined>();

  /** Another program may have moved or rewritten an input while the user was away. */
  async function checkInputs(): Promise<void> {
    const inputs = await call("inputs", { study: doc.study }).catch(() => []);
    const changed = inputs.find(({ path, stamp }) => stamp && stamps.has(path) && stamps.get(path) !== stamp);
    stamps = new Map(inputs.map(({ path, stamp }) => [path, stamp]));
    missing.value = inputs.filter(({ stamp }) => !stamp).map(({ path }) => path);
    if (!changed) return;
    doc.revision++;
    jobs.tell("warning", `${baseName(changed.path)} has changed on the disk, so the study is read again.`);
  }

  watch([() => JSON.stringify([doc.id, pathsOf(doc.study)]), () => view.screen], checkInputs);
  addEventListener("focus", checkInputs);

  function show(opening?: Opening): void {
    doc.open(opening);
    [offered.value, adoption.value, jobs.messages, pipeline.namePatient] = [undefined, undefined, [], false];
    view.screen = doc.analysis.recording ? "recording" : "head";
    if (opening?.path) chooser.folder = folderOf(opening.path);
  }

  async function refresh(): Promise<void> {
    desk.value = (await jobs.attempt("Starting", () => call("start", {})))?.value;
    chooser.folder ||= desk.value?.folder ?? "";
  }

  async function openStudy(path: string): Promise<void> {
    const opened = (await jobs.attempt("Opening the study", () => call("open", { path })))?.value;
    if (!opened) return;
    show({ ...opened, isKept: true });
    offered.value = opened.draft;
    if (pipeline.hasTarget && !opened.draft) await pipeline.findSources();
  }

  const recover = (draft: Draft): void => show({ ...draft, isKept: false });

  async function discard({ id }: Draft): Promise<void> {
    offered.value = undefined;
    await jobs.attempt("Discarding", () => call("dropDraft", { id }));
    await refresh();
  }

  async function start(): Promise<void> {
    const earlier = earlierSession();
    await refresh();
    const draft = desk.value?.drafts.find(({ id }) => id === earlier?.id);
    const path = earlier ? earlier.path : desk.value?.study;
    if (draft) recover(draft);
    else if (path) await openStudy(path);
  }

  /** Unsaved work stays as a draft, which the first screen offers. */
  async function close(): Promise<void> {
    show();
    await refresh();
  }

  async function demo(): Promise<void> {
    const made = await jobs.attempt("Making the demo", (options) => call("demo", {}, options));
    if (!made) return;
    show({ study: made.value, isKept: true });
    await pipeline.findSources();
  }

  /** The answer is a whole study, so it must not replace one that was changed or closed in the meantime. */
  async function take(title: string, work: Work<Results["adopt"]>): Promise<void> {
    const { id, study } = doc;
    const ending = await jobs.attempt(title, work);
    if (!ending) return;
    const { value, warnings } = ending;
    if ("open" in value) return openStudy(value.open);
    if (id !== doc.id || study !== doc.study)
      return jobs.tell("warning", `${title} was not applied, because the study changed meanwhile. Do it again.`);
    if (id) doc.replace(value.study);
    else show({ study: value.study, isKept: false });
    adoption.value = { ...value, warnings };
    view.screen = value.step;
  }

  function add(paths: string[], as?: Argument<"adopt">["as"]): Promise<void> {
    const study = doc.id ? doc.study : undefined;
    return take(`Opening ${baseName(paths[0])}`, (options) => call("adopt", { study, paths, as }, options));
  }

  async function ask(title: string, as?: Argument<"adopt">["as"], mode?: "folder"): Promise<void> {
    const paths = await chooser.choose(title, mode);
    if (paths.length > 0) await add(paths, as);
  }

  async function drop(dropped: File[]): Promise<void> {
    const copied = await jobs.attempt("Taking the files", (options) => pathsOfDropped(dropped, options));
    if (copied?.value.length) await add(copied.value);
  }

  const repair = (): Promise<void> =>
    take("Repairing", (options) => call("repair", { study: doc.study }, options));

  async function locate(from: string): Promise<void> {
    const [to] = await chooser.choose(`Where is ${baseName(from)} now?`);
    const found = to && (await jobs.attempt("Looking", () => call("relink", { study: doc.study, from, to })));
    if (found) doc.replace(found.value);
  }

  /** Asks where to write a file, unless that is known. */
  async function write(
    title: string,
    name: string,
    work: (path: string) => Work<unknown>,
    known?: string,
  ): Promise<void> {
    const path = known ?? (await chooser.chooseTarget(title, name));
    if (path && (await jobs.attempt(`Saving ${baseName(path)}`, work(path)))) jobs.tell("info", `Saved ${path}`);
  }

  async function save(asNew = false): Promise<void> {
    const saving = (path: string) => async (): Promise<void> => {
      const { id, study } = doc;
      await call("save", { path, study });
      if (id === doc.id) doc.markSaved(path, study);
    };
    if (doc.id)
      await write("Save the study", baseName(doc.path ?? "study.json"), saving, asNew ? undefined : doc.path);
  }

  return {
    desk, offered, missing, adoption, start, close, demo, openStudy, recover, discard,
    add, ask, drop, repair, locate, write, save,
  };
});

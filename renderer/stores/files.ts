// Opening, adding, finding again and saving.
import { defineStore } from "pinia";
import { shallowRef } from "vue";
import { baseName } from "../../core/formats/files.js";
import type { FileFilter } from "../../electron/bridge.js";
import type { Argument } from "../../host/service/calls.js";
import type { Adoption, Draft, Results } from "../../host/service/views.js";
import { filesLike, STUDIES } from "../file-types.js";
import { call, pathsOfDropped } from "../service.js";
import { folderOf } from "../words.js";
import { useChooser } from "./chooser.js";
import { useDocument, type StudyToOpen } from "./document.js";
import { useInputs } from "./inputs.js";
import { useJobs, type Work } from "./jobs.js";
import { usePipeline } from "./pipeline.js";
import { draftsInUse, useRecovery } from "./recovery.js";
import { useView } from "./view.js";

export const useFiles = defineStore("files", () => {
  const doc = useDocument();
  const jobs = useJobs();
  const chooser = useChooser();
  const view = useView();
  const pipeline = usePipeline();
  const inputs = useInputs();
  const recovery = useRecovery();
  const desk = shallowRef<Results["start"]>();
  /** Unsaved changes to the open study, from an earlier run. */
  const offered = shallowRef<Draft>();
  /** What was assumed and doubted when files were last added, and the study that came of it. */
  const adoption = shallowRef<Adoption & { warnings: string[] }>();

  function show(opening?: StudyToOpen): void {
    doc.open(opening);
    offered.value = adoption.value = undefined;
    jobs.messages = [];
    pipeline.namePatient = false;
    view.screen = doc.analysis.recording ? "recording" : "head";
    if (opening?.path) chooser.folder = folderOf(opening.path);
  }

  async function refresh(): Promise<void> {
    const found = (await jobs.attempt("Starting", () => call("start", {})))?.value;
    const inUse = await draftsInUse();
    desk.value = found && { ...found, drafts: found.drafts.filter(({ id }) => !inUse.has(id)) };
    chooser.folder ||= desk.value?.folder ?? "";
  }

  /** As it is on the disk. */
  async function load(path: string): Promise<void> {
    const opened = (await jobs.attempt("Opening the study", () => call("open", { path })))?.value;
    if (!opened) return;
    const isElsewhere = opened.draft && opened.draft.id !== doc.id && (await draftsInUse()).has(opened.draft.id);
    show({ ...opened, isKept: true });
    if (isElsewhere) jobs.tell("warning", "This study is open in another window too, with changes that are not saved.");
    else offered.value = opened.draft;
  }

  async function openStudy(path: string): Promise<void> {
    const { id } = doc;
    await load(path);
    if (id !== doc.id && pipeline.hasTarget && !offered.value) await pipeline.findSources();
  }

  /** Two windows never share a draft, or each would overwrite the other's. */
  async function resume(opening: StudyToOpen): Promise<void> {
    const isTaken = (await draftsInUse()).has(opening.id);
    show({ ...opening, id: isTaken ? undefined : opening.id });
  }

  const recover = (draft: Draft): Promise<void> => resume({ ...draft, isKept: false });

  async function discard({ id }: Draft): Promise<void> {
    offered.value = undefined;
    await jobs.attempt("Discarding", () => call("dropDraft", { id }));
    await refresh();
  }

  async function start(): Promise<void> {
    const { earlier } = recovery;
    await refresh();
    if (!earlier && desk.value?.study) await openStudy(desk.value.study);
    if (!earlier?.opening) return;
    const { path, isKept } = earlier.opening;
    await (path && isKept ? load(path) : resume(earlier.opening));
    view.screen = earlier.screen;
    if (pipeline.hasTarget && ["sources", "report"].includes(earlier.screen)) await pipeline.findSources();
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
    adoption.value = { ...value, study: doc.study, warnings };
    view.screen = value.step;
  }

  function add(paths: string[], as?: Argument<"adopt">["as"]): Promise<void> {
    const study = doc.id ? doc.study : undefined;
    return take(`Opening ${baseName(paths[0])}`, (options) => call("adopt", { study, paths, as }, options));
  }

  async function ask(title: string, type: FileFilter | "folder", as?: Argument<"adopt">["as"]): Promise<void> {
    const paths = await chooser.choose(title, type);
    if (paths.length > 0) await add(paths, as);
  }

  async function drop(dropped: File[]): Promise<void> {
    const copied = await jobs.attempt("Taking the files", (options) => pathsOfDropped(dropped, options));
    if (copied?.value.length) await add(copied.value);
  }

  const repair = (): Promise<void> => take("Repairing", (options) => call("repair", { study: doc.study }, options));

  async function locate(from: string): Promise<void> {
    const [to] = await chooser.choose(`Where is ${baseName(from)} now?`, filesLike(baseName(from).split("#")[0]));
    const found = to && (await jobs.attempt("Looking", () => call("relink", { study: doc.study, from, to })));
    if (found) doc.replace(found.value);
  }

  async function writeTo(path: string, work: Work<unknown>): Promise<void> {
    if (await jobs.attempt(`Saving ${baseName(path)}`, work)) jobs.announce(`Saved ${path}`);
  }

  /** Asks where to write a result. It must be the one on the screen, so nothing is written if an input has just changed. */
  async function write(
    title: string,
    name: string,
    work: (path: string) => Work<unknown>,
    type?: FileFilter,
  ): Promise<void> {
    const { study } = doc;
    const wasCurrent = [pipeline.leadfield, pipeline.sources].filter(({ status }) => status === "done");
    const path = await chooser.chooseTarget(title, name, type);
    if (!path) return;
    await inputs.check();
    if (study === doc.study && wasCurrent.every(({ status }) => status === "done")) await writeTo(path, work(path));
    else jobs.tell("error", `${baseName(path)} was not written, because the result is out of date.`);
  }

  /** The study's own file, unless another window or program has written it since: that must not be lost in silence. */
  async function ownFile(): Promise<string | undefined> {
    const { path, stamp } = doc;
    if (!path) return chooser.chooseTarget("Save the study", "study.json", STUDIES);
    const now = (await call("stamps", { paths: [path] }).catch(() => undefined))?.[path];
    if (!now || now === stamp) return path;
    chooser.folder = folderOf(path);
    return chooser.chooseTarget(
      "This study was changed elsewhere. Replace it, or choose another name",
      baseName(path),
      STUDIES,
    );
  }

  async function save(asNew = false): Promise<void> {
    if (!doc.id) return;
    const path = await (asNew
      ? chooser.chooseTarget("Save the study", baseName(doc.path ?? "study.json"), STUDIES)
      : ownFile());
    if (!path) return;
    await writeTo(path, async () => {
      const { id, whole: study } = doc;
      const stamp = await call("save", { path, study });
      if (id === doc.id) doc.markSaved({ path, stamp, study });
    });
  }

  return {
    desk,
    offered,
    adoption,
    start,
    close,
    demo,
    openStudy,
    recover,
    discard,
    add,
    ask,
    drop,
    repair,
    locate,
    write,
    save,
  };
});

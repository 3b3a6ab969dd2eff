// Opening studies and drafts, adding files, and finding them again.
import { defineStore } from "pinia";
import { shallowRef } from "vue";
import { baseName } from "../../core/formats/files.js";
import type { FileFilter } from "../../electron/bridge.js";
import type { Argument } from "../../host/service/calls.js";
import { everyPathOf } from "../../host/service/study-paths.js";
import type { Adoption, Draft, Results } from "../../host/service/views.js";
import { revisionOf } from "../../host/service/wire.js";
import { filesLike } from "../file-types.js";
import { call, pathsOfDropped } from "../service.js";
import { folderOf, withFolder, type Message } from "../words.js";
import { useChooser } from "./chooser.js";
import { useDocument, type StudyToOpen } from "./document.js";
import { useJobs, withChoices, type Work } from "./jobs.js";
import { usePipeline } from "./pipeline.js";
import { useRecovery } from "./recovery.js";
import { useView } from "./view.js";

export const useFiles = defineStore("files", () => {
  const doc = useDocument();
  const jobs = useJobs();
  const chooser = useChooser();
  const view = useView();
  const pipeline = usePipeline();
  const recovery = useRecovery();
  const desk = shallowRef<Results["start"]>();
  /** Unsaved changes to the open study, from an earlier run. */
  const offered = shallowRef<Draft>();
  /** What was assumed and doubted when files were last added, and the study that came of it. */
  const adoption = shallowRef<Adoption & { warnings: Message[]; choices: Message[] }>();
  /** By each file that was added, what it was added with and as, in case another of its series is chosen. */
  const added = new Map<string, Pick<Argument<"adopt">, "paths" | "as">>();
  /** Where the recent studies that were found again are now. Their drafts still have the old places. */
  const refound = new Map<string, string>();

  /** Unsaved work stays as a draft. If that cannot be kept, the user decides. Says whether the study is shown. */
  async function show(opening?: StudyToOpen): Promise<boolean> {
    const mayLeave =
      !doc.isChanged ||
      (await recovery.keep()) ||
      (await chooser.confirm("Close the study?", "Its changes are neither saved nor kept for recovery.", "Lose them"));
    if (!mayLeave) return false;
    recovery.turnTo(opening);
    offered.value = adoption.value = undefined;
    jobs.messages = [];
    pipeline.namePatient = false;
    view.screen = doc.analysis.recording ? "recording" : "head";
    [view.finding, view.probe] = [0, "dipole"];
    if (opening?.path) chooser.folder = folderOf(opening.path);
    return true;
  }

  /** Other windows change the drafts at any time, so the one on offer is looked up anew too. */
  async function refresh(): Promise<void> {
    desk.value = await call("start", {}).catch(() => desk.value);
    chooser.folder ||= desk.value?.folder ?? "";
    const shown = offered.value;
    offered.value = shown && desk.value?.drafts.find(({ path }) => path === shown.path);
  }

  /** As it is on the disk. */
  async function load(path: string, movedFrom?: string): Promise<boolean> {
    // The open study's own draft is not offered, so it is closed before it is opened again.
    if (path === doc.path && !(await show())) return false;
    const opened = (await jobs.attempt("Opening the study", () => call("open", { path, movedFrom })))?.value;
    if (!opened || !(await show({ ...opened, isKept: true }))) return refresh().then(() => false);
    if (opened.isOpenElsewhere)
      jobs.tell("warning", "This study is open in another window too, with changes that are not saved.");
    offered.value = opened.draft;
    return true;
  }

  async function openStudy(path: string, movedFrom?: string): Promise<void> {
    if ((await load(path, movedFrom)) && pipeline.hasTarget && !offered.value) await pipeline.findSources();
  }

  /** As it is now, which may be later than when it was listed. */
  async function recover({ id }: Draft): Promise<void> {
    await refresh();
    const draft = desk.value?.drafts.find((listed) => listed.id === id);
    if (!draft)
      return jobs.tell("warning", "That work is open in another window, or has been saved or discarded there.");
    if (!(await show({ ...draft, seen: revisionOf(draft), isKept: false })) || !draft.path) return;
    const now = refound.get(draft.path);
    if (now) await follow(draft.path, now);
  }

  async function discard(draft: Draft): Promise<void> {
    await jobs.attempt("Discarding", () => call("dropDraft", { id: draft.id, seen: revisionOf(draft) }));
    await refresh();
  }

  async function start(): Promise<void> {
    const earlier = await recovery.earlier();
    await refresh();
    addEventListener("focus", () => (!doc.id || offered.value) && refresh());
    if (!earlier && desk.value?.study) await openStudy(desk.value.study);
    if (!earlier?.opening) return;
    const { path, isKept } = earlier.opening;
    if (!(await (path && isKept ? load(path) : show(earlier.opening)))) return;
    view.screen = earlier.screen;
    if (pipeline.hasTarget && ["sources", "report"].includes(earlier.screen)) await pipeline.findSources();
  }

  async function close(): Promise<void> {
    if (await show()) await refresh();
  }

  async function demo(): Promise<void> {
    const made = await jobs.attempt("Making the demo", (options) => call("demo", {}, options));
    if (made && (await show({ study: made.value, isKept: true }))) await pipeline.findSources();
  }

  /** The answer is a whole study, so it must not replace one that was changed or closed in the meantime. */
  async function take(title: string, work: Work<Results["adopt"]>): Promise<void> {
    const { id, study } = doc;
    const ending = await jobs.attempt(title, work);
    if (!ending) return;
    const { value, warnings, notes } = ending;
    if ("open" in value) return openStudy(value.open);
    if (id !== doc.id || study !== doc.study)
      return jobs.tell("warning", `${title} was not applied, because the study changed meanwhile. Do it again.`);
    if (id) doc.replace(value.study);
    else await show({ study: value.study, isKept: false });
    adoption.value = { ...value, study: doc.study, warnings, choices: withChoices(notes) };
    view.screen = value.step;
  }

  function add(paths: string[], as?: Argument<"adopt">["as"], series?: number): Promise<void> {
    const study = doc.id ? doc.study : undefined;
    for (const path of paths) added.set(path, { paths, as: as ?? (doc.head.template ? "head" : undefined) });
    return take(`Opening ${baseName(paths[0])}`, (options) => call("adopt", { study, paths, as, series }, options));
  }

  /** The folder that a study on the patient's own head draws on, or one that was added. */
  const requestFor = (folder: string): ReturnType<typeof added.get> =>
    folder === doc.study.mri && !doc.head.template ? { paths: [folder] } : added.get(folder);
  const hasSeries = (folder: string): boolean => requestFor(folder) !== undefined;

  async function chooseSeries(folder: string, series: number): Promise<void> {
    const request = requestFor(folder);
    if (request) await add(request.paths, request.as, series);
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

  async function whereIs(path: string): Promise<string | undefined> {
    chooser.folder = folderOf(path);
    return (await chooser.choose(`Where is ${withFolder(path)} now?`, filesLike(baseName(path).split("#")[0])))[0];
  }

  /** Another patient's folder may have files of the same names, so only the study's own stamp proves a move. */
  async function follow(from: string, to: string): Promise<void> {
    const { id, study, path, stamp } = doc;
    const found = await jobs.attempt("Looking", () =>
      Promise.all([call("relink", { study, from, to }), path ? call("relocate", { path, from, to }) : undefined]),
    );
    if (!found) return;
    const [relinked, own] = found.value;
    const doubt = `${withFolder(own?.path ?? "")} is not the file that this work was begun from. It has been changed or copied since, or is another patient's.`;
    if (own && own.stamp !== stamp && !(await chooser.confirm("Is this the same study?", doubt, "It is the same")))
      return;
    if (id !== doc.id || study !== doc.study) return;
    if (!own || !path) return doc.replace(relinked);
    const [before, after] = [study, relinked].map(everyPathOf);
    doc.movePaths(new Map(before.map((file, i) => [file, after[i]])));
    doc.path = own.path;
    await call("remember", { path: own.path, movedFrom: path }).catch(() => undefined);
  }

  /** One of the open study's files. If the study's own has moved with it, Save goes there too. */
  async function locate(from: string): Promise<void> {
    const to = await whereIs(from);
    if (to) await follow(from, to);
  }

  async function locateRecent(from: string): Promise<void> {
    const to = await whereIs(from);
    if (!to) return;
    refound.set(from, to);
    await openStudy(to, from);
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
    hasSeries,
    chooseSeries,
    ask,
    drop,
    repair,
    locate,
    locateRecent,
  };
});

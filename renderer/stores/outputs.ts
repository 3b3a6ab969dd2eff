// Saving the study, and writing its results.
import { defineStore } from "pinia";
import { baseName } from "../../core/formats/files.js";
import { listed } from "../../core/words.js";
import { pathsOf } from "../../host/service/study-paths.js";
import { filesLike } from "../file-types.js";
import { completedPath, OUTPUTS, type Output } from "../output-names.js";
import { call, type CallOptions } from "../service.js";
import { folderOf, unsaid } from "../words.js";
import { useChooser } from "./chooser.js";
import { useDocument } from "./document.js";
import { useInputs } from "./inputs.js";
import { useJobs, type Work } from "./jobs.js";
import { usePipeline } from "./pipeline.js";

/** The files that are written for a path, that one among them. */
type FilesFor = (path: string, options: CallOptions) => Promise<string[]>;

const WHY_ASK = {
  changed: "This study was changed elsewhere. Replace it, or choose another name",
  missing: "This study's file is no longer there. Choose where to save it",
  "read-only": "This study's file is read-only. Replace it, or choose another name",
};

export const useOutputs = defineStore("outputs", () => {
  const doc = useDocument();
  const jobs = useJobs();
  const chooser = useChooser();
  const pipeline = usePipeline();
  const inputs = useInputs();
  let saving: Promise<void> = Promise.resolve();
  let isAsking = false;
  /** Where each study's last result went. The last input may lie anywhere, such as with an atlas or another patient. */
  const resultFolders = new Map<string, string>();

  /** Asks where to write. No file is replaced without the user's word, and none of `spared` even with it. */
  async function target(
    title: string,
    output: Output,
    spared?: string,
    filesFor: FilesFor = async (path) => [path],
  ): Promise<string | undefined> {
    const chosen = await chooser.chooseTarget(title, output.name, output.filter ?? filesLike(output.name), (typed) => {
      const path = completedPath(typed, output);
      return path === spared ? { complaint: "This is the open study. Choose another name." } : path;
    });
    if (!chosen) return undefined;
    const existing = await jobs.attempt(`Saving ${baseName(chosen.path)}`, async (options) =>
      call("existing", {
        outputs: await filesFor(chosen.path, options),
        inputs: [...pathsOf(doc.study), ...(spared ? [spared] : [])],
      }),
    );
    if (!existing) return undefined;
    // A side file that bears the whole name of the one that is replaced goes with it.
    const isAgreed = (path: string): boolean =>
      existing.value.includes(chosen.named) && [chosen.named, `${chosen.named}.json`].includes(path);
    const others = existing.value.filter((path) => !isAgreed(path)).map(baseName);
    const text = `Saving ${baseName(chosen.path)} would replace ${listed(others, 12)}, in ${folderOf(chosen.path)}.`;
    return others.length === 0 || (await chooser.confirm("Replace files?", text, "Replace")) ? chosen.path : undefined;
  }

  /** What the writing itself warns of is told. The steps show the rest. */
  async function writeTo(path: string, work: Work<unknown>): Promise<void> {
    const ending = await jobs.attempt(`Saving ${baseName(path)}`, work);
    if (!ending) return;
    jobs.announce(`Saved ${path}`);
    const shown = [pipeline.model, pipeline.leadfield, pipeline.sources].flatMap(({ warnings }) => warnings);
    const warnings = unsaid(ending.warnings, shown);
    if (warnings.length > 0) jobs.tell("warning", warnings.map(({ text }) => text).join("\n"));
  }

  /** A result must be the one on the screen, so nothing is written if an input has just changed. */
  async function write(
    title: string,
    output: Output,
    work: (path: string) => Work<unknown>,
    filesFor?: FilesFor,
  ): Promise<void> {
    const { id, study } = doc;
    chooser.folder = resultFolders.get(id) ?? (doc.path ? folderOf(doc.path) : chooser.folder);
    const wasCurrent = [pipeline.leadfield, pipeline.sources].filter(({ status }) => status === "done");
    const path = await target(title, output, doc.path, filesFor);
    if (!path) return;
    resultFolders.set(id, folderOf(path));
    await inputs.check();
    if (study === doc.study && wasCurrent.every(({ status }) => status === "done")) await writeTo(path, work(path));
    else jobs.tell("error", `${baseName(path)} was not written, because the result is out of date.`);
  }

  /** The study's own file is written without a question only if it is as it was left. */
  async function saveNow(asNew: boolean): Promise<void> {
    const { id, path: own, stamp } = doc;
    if (!id) return;
    const standing = own && !asNew ? await call("standing", { path: own, stamp }).catch(() => undefined) : undefined;
    const isPlain = own !== undefined && !asNew && !standing;
    if (own && !isPlain) chooser.folder = folderOf(own);
    const output = { ...OUTPUTS.study, name: baseName(own ?? OUTPUTS.study.name) };
    const title = standing ? WHY_ASK[standing] : "Save the study";
    isAsking = !isPlain;
    const path = isPlain ? own : await target(title, output).finally(() => (isAsking = false));
    if (!path || id !== doc.id) return;
    await writeTo(path, async () => {
      const { whole: study } = doc;
      const written = await call("save", { path, study, stamp: isPlain ? stamp : undefined });
      if (id === doc.id) doc.markSaved({ path, stamp: written, study });
    });
  }

  /** A second one waits for the first, or it would take that one's writing for another window's. */
  function save(asNew = false): Promise<void> {
    if (!isAsking) saving = saving.catch(() => undefined).then(() => saveNow(asNew));
    return saving;
  }

  return { write, save };
});

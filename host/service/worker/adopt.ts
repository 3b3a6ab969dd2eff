// Recognises files that were opened or dropped, and gives each its place in the study.
import { InputError } from "../../../core/errors.js";
import { baseName } from "../../../core/formats/files.js";
import { openRecording } from "../../../core/formats/recordings/index.js";
import { readVolume } from "../../../core/formats/volumes/index.js";
import { inspectFile } from "../../../core/inspect/index.js";
import { recogniseFile } from "../../../core/inspect/recognise.js";
import type { Analysis } from "../../../core/study/schema/analysis.js";
import { STUDY_VERSION, type StudyFile } from "../../../core/study/schema/index.js";
import type { HeadSpec } from "../../../core/study/schema/head.js";
import { quietTask, type Task } from "../../../core/task.js";
import { METRES_PER } from "../../../core/units.js";
import { nodeFiles } from "../../files.js";
import type { Answer, Argument } from "../calls.js";
import { PRESETS } from "../presets.js";
import type { Adoption } from "../views.js";
import { headFromGeom, headFromImage, headFromSurfaces, headFromTetrahedra } from "./new-head.js";

/** Heads come first, since the other files are put on them. */
const KINDS = [
  ...["study", "image", "head", "tetrahedra", "mesh", "tensors", "tracts", "sources"],
  ...["fiducials", "recording", "electrodes", "transform", "marks", "covariance"],
];
/** Files that another one names, and that are read with it. */
const COMPANION = /\.(eeg|dat|vmrk|fdt|img|bval|bvec|cond|data)$|_(eeg|coordsystem)\.json$/i;
const EPILEPTIFORM = /spike|sharp|\bied\b|\bspk|pointe/i;
/** Tubes of this radius in metres, which conduct ten times as well as the brain along their axis. */
const TRACTS = { radius: 0.003, conductivity: 10 * PRESETS[0].values.brain };

async function kindOf(path: string, task: Task): Promise<string> {
  if (/\.(tck|trk|trx)(\.gz)?$/i.test(path)) return "tracts";
  if (/\.headfield$/i.test(path)) return "study";
  const kind = await recogniseFile(nodeFiles, path);
  if (kind === "geometry") return (await inspectFile(nodeFiles, path, {}, task)).kind;
  if (kind !== "volume") return kind;
  const isSeries = !/\.(nii|nii\.gz|mgz|mgh|hdr)$/i.test(path);
  return isSeries || (await readVolume(nodeFiles, path, task)).frames === 1 ? "image" : "tensors";
}

function withHead(study: StudyFile, changes: HeadSpec): StudyFile {
  return { ...study, head: { ...(study.head === "template" ? { template: true } : study.head), ...changes } };
}

const isTemplate = ({ head }: StudyFile): boolean => head === "template" || head.template === true;

/** Nothing of an earlier recording is carried over. Spikes are chosen only when one label says that they are. */
async function analysisOf(path: string, task: Task): Promise<Analysis | undefined> {
  const { channels, marks, evoked } = await openRecording(nodeFiles, path, { condition: 0 }, task);
  if (channels.length === 0) return undefined;
  const labels = new Set(
    marks.map(({ label }) => label.trim().toLowerCase()).filter((label) => EPILEPTIFORM.test(label)),
  );
  return {
    recording: path,
    condition: evoked && evoked.conditions.length > 1 ? evoked.condition : undefined,
    events: labels.size === 1 ? [...labels] : undefined,
  };
}

async function place(study: StudyFile, kind: string, path: string, task: Task): Promise<Adoption> {
  const as = (what: string, step: Adoption["step"], changed: StudyFile): Adoption => ({
    study: changed,
    step,
    said: [`${baseName(path)} is used as ${what}.`],
  });
  const { analysis, electrodes } = study;
  const needs = (what: string): InputError =>
    new InputError({ file: path, cause: `It belongs to ${what}, and the study has none.`, remedy: "Open that first." });
  switch (kind) {
    case "recording": {
      const opened = await analysisOf(path, task);
      return opened
        ? { study: { ...study, analysis: opened }, step: "recording", said: [] }
        : place(study, "marks", path, task);
    }
    case "marks":
      if (!analysis?.recording) throw needs("a recording");
      return as("the marks", "recording", { ...study, analysis: { ...analysis, marks: path } });
    case "covariance":
      if (!analysis?.recording) throw needs("a recording");
      return as("the noise covariance", "recording", { ...study, analysis: { ...analysis, noiseCov: path } });
    case "electrodes": {
      const align = isTemplate(study) ? "scaled" : "rigid";
      return as("the electrodes' positions", "electrodes", { ...study, electrodes: { file: path, align } });
    }
    case "transform": {
      const file = typeof electrodes === "string" ? electrodes : (electrodes?.file ?? analysis?.recording);
      if (!file) throw needs("a file of electrodes");
      return as("the electrodes' transform", "electrodes", { ...study, electrodes: { file, transform: path } });
    }
    case "fiducials":
      return as("the landmarks", "electrodes", { ...study, landmarks: path });
    case "image":
      return as("the image to draw on", "head", { ...study, mri: path });
    case "tracts": {
      const fibers = { ...TRACTS, file: path, radius: TRACTS.radius / METRES_PER[study.units ?? "mm"] };
      return as("fibre tracts", "head", withHead(study, { fibers }));
    }
    case "tensors":
      return as("diffusion data", "head", withHead(study, { diffusion: { file: path } }));
    case "sources":
      return as("the sources", "head", { ...study, sources: path });
    default:
      throw new InputError({
        file: path,
        cause: `It holds ${kind === "leadfield" ? "a leadfield" : kind}, for which a study has no place.`,
        remedy: "Open a study, a recording, an MRI, surfaces, electrodes, tracts or tensors.",
      });
  }
}

export async function adoptFiles({ study: given, paths, as }: Argument<"adopt">, task: Task): Promise<Answer<"adopt">> {
  const silent = { ...quietTask, signal: task.signal };
  const main = paths.filter((path) => !COMPANION.test(path));
  const files: { path: string; kind: string }[] = [];
  for (const path of main.length > 0 ? main : paths) {
    task.progress(`Reading ${baseName(path)}`, files.length / paths.length);
    files.push({ path, kind: await kindOf(path, silent) });
  }
  files.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
  const [first] = files;
  if (first.kind === "study") return { open: first.path };
  let adoption: Adoption = {
    study: given ?? { version: STUDY_VERSION, units: "mm", head: "template" },
    step: "head",
    said: [],
  };
  const add = (next: Adoption): void => void (adoption = { ...next, said: [...adoption.said, ...next.said] });
  const { analysis, electrodes } = adoption.study;
  const meshes = files.filter(({ kind }) => kind === "mesh").map(({ path }) => path);
  const wantsHead = as === "head" || (as === undefined && isTemplate(adoption.study));
  const head =
    meshes.length > 0 && (wantsHead || (as === undefined && meshes.length > 2))
      ? await headFromSurfaces(meshes)
      : first.kind === "image" && wantsHead
        ? await headFromImage(files.splice(0, 1)[0].path, task)
        : first.kind === "head"
          ? await headFromGeom(files.splice(0, 1)[0].path, task)
          : first.kind === "tetrahedra" && (await headFromTetrahedra(files.splice(0, 1)[0].path));
  const file = typeof electrodes === "string" ? electrodes : electrodes?.file;
  // Positions that were fitted to the built-in head are the patient's, and go with them to their own.
  const measured = file !== undefined &&
    isTemplate(adoption.study) && { electrodes: { file, align: "rigid" as const } };
  if (head) add({ ...head, study: { ...head.study, ...measured, analysis }, step: "head" });
  else if (meshes.length > 0) {
    const said = [`The sources are the vertices of ${meshes.map(baseName).join(" and ")}.`];
    add({ study: { ...adoption.study, sources: meshes }, step: "head", said });
  }
  for (const { path, kind } of files) if (kind !== "mesh") add(await place(adoption.study, kind, path, silent));
  return head ? { ...adoption, step: "head" } : adoption;
}

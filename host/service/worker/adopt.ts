// Gives each file that was opened or dropped its place in the study.
import { InputError } from "../../../core/errors.js";
import { baseName } from "../../../core/formats/files.js";
import { openRecording } from "../../../core/formats/recordings/index.js";
import { readTracts } from "../../../core/formats/tracts/index.js";
import { lineLength } from "../../../core/head/fibers/polyline.js";
import type { Analysis } from "../../../core/localize/analysis.js";
import type { Mark } from "../../../core/model/recording.js";
import { hasLabel } from "../../../core/signal/marks.js";
import { openSession } from "../../../core/study/load/session.js";
import type { HeadSpec } from "../../../core/study/schema/head.js";
import { STUDY_VERSION, type StudyFile } from "../../../core/study/schema/index.js";
import { quietTask, type Task } from "../../../core/task.js";
import { METRES_PER } from "../../../core/units.js";
import { listed } from "../../../core/words.js";
import { nodeFiles } from "../../files.js";
import type { Answer, Argument } from "../calls.js";
import { electrodeOptions } from "../study-paths.js";
import { usualConductivity } from "../tissues.js";
import type { Adoption } from "../views.js";
import {
  headFromGeom,
  headFromImage,
  headFromSurfaces,
  headFromTetrahedra,
  imageFile,
  type NewHead,
} from "./new-head.js";
import { recogniseFiles, type Recognised } from "./recognise.js";

const EPILEPTIFORM = /spike|sharp|\bied\b|\bspk|pointe/i;
/** Tracts start as tubes that conduct ten times as well as the brain along their axis. */
const TRACT_CONDUCTIVITY = 10 * usualConductivity("brain");
/** In metres. */
const WIDEST_TRACT = 0.003;
/** In m³: about that of an adult's white matter. */
const WHITE_MATTER = 450e-6;

/** Streamlines are samples, so the more there are, the thinner each must be, to fill no more than the white matter. */
async function tractRadius(path: string, task: Task): Promise<number> {
  let length = 0;
  await readTracts(nodeFiles, path, { needsNoPlace: true }, (line) => void (length += lineLength(line)), task);
  return Number(Math.min(WIDEST_TRACT, Math.sqrt(WHITE_MATTER / (Math.PI * length))).toPrecision(2));
}

function withHead(study: StudyFile, changes: HeadSpec): StudyFile {
  return { ...study, head: { ...(study.head === "template" ? { template: true } : study.head), ...changes } };
}

const isTemplate = ({ head }: StudyFile): boolean => head === "template" || head.template === true;

/** Spikes are chosen only when one label says that they are. */
function spikeLabel(marks: readonly Mark[]): string[] | undefined {
  const labels = new Set(
    marks.map(({ label }) => label.trim().toLowerCase()).filter((label) => EPILEPTIFORM.test(label)),
  );
  return labels.size === 1 ? [...labels] : undefined;
}

/** Nothing of an earlier recording is carried over. */
async function analysisOf(path: string, task: Task): Promise<Analysis | undefined> {
  const { channels, marks, evoked } = await openRecording(nodeFiles, path, { condition: 0 }, task);
  if (channels.length === 0) return undefined;
  return {
    recording: path,
    condition: evoked && evoked.conditions.length > 1 ? evoked.condition : undefined,
    events: spikeLabel(marks),
  };
}

/** A label that the new marks lack is no longer averaged. */
async function withMarks(analysis: Analysis, path: string, task: Task): Promise<Analysis> {
  const changed = { ...analysis, marks: path };
  const { marks } = (await openSession({ ...changed, noiseCov: undefined }, "", nodeFiles, task)).recording;
  if ((analysis.time ?? analysis.seizure) !== undefined) return changed;
  const kept = analysis.events?.filter((label) => marks.some((mark) => hasLabel(mark, label)));
  return { ...changed, events: kept?.length ? kept : spikeLabel(marks) };
}

async function place(study: StudyFile, kind: string, path: string, task: Task): Promise<Adoption> {
  const as = (what: string, step: Adoption["step"], changed: StudyFile): Adoption => ({
    study: changed,
    step,
    said: [`${baseName(path)} is used as ${what}.`],
  });
  const { analysis } = study;
  const needs = (what: string): InputError =>
    new InputError({ file: path, cause: `It belongs to ${what}, and the study has none.`, remedy: "Open that first." });
  switch (kind) {
    case "recording": {
      const opened = await analysisOf(path, task);
      if (!opened) return place(study, "marks", path, task);
      if (analysis?.recording === path) return { study, step: "recording", said: [] };
      const said = analysis?.recording && [
        `${baseName(path)} takes the place of ${baseName(analysis.recording)}, whose marks and settings go with it.`,
        "The head and any measured positions stay. For another patient, undo this and close the study first.",
      ];
      return { study: { ...study, analysis: opened }, step: "recording", said: said || [] };
    }
    case "marks":
      if (!analysis?.recording) throw needs("a recording");
      return as("the marks", "recording", { ...study, analysis: await withMarks(analysis, path, task) });
    case "covariance":
      if (!analysis?.recording) throw needs("a recording");
      return as("the noise covariance", "recording", { ...study, analysis: { ...analysis, noiseCov: path } });
    case "electrodes": {
      const align = isTemplate(study) ? "scaled" : "rigid";
      return as("the electrodes' positions", "electrodes", { ...study, electrodes: { file: path, align } });
    }
    case "transform": {
      const { file = analysis?.recording, units, implanted } = electrodeOptions(study);
      if (!file) throw needs("a file of electrodes");
      return as("the electrodes' transform", "electrodes", {
        ...study,
        electrodes: { file, units, implanted, transform: path },
      });
    }
    case "fiducials":
      return as("the landmarks", "electrodes", { ...study, landmarks: path });
    case "image":
      return as(`the image to draw on${study.mri ? `, in the place of ${baseName(study.mri)}` : ""}`, "head", {
        ...study,
        mri: path,
      });
    case "tracts": {
      const metres = await tractRadius(path, task);
      const radius = Number((metres / METRES_PER[study.units ?? "mm"]).toPrecision(2));
      const fibers = { file: path, radius, conductivity: TRACT_CONDUCTIVITY };
      return as(
        `fibre tracts, each of radius ${Number((1e3 * metres).toPrecision(2))} mm`,
        "head",
        withHead(study, { fibers }),
      );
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

/** The head that the first of the files make, if they are meant as one, and the files that are left. */
async function headAmong(
  files: readonly Recognised[],
  { study, as, series }: Pick<Argument<"adopt">, "as" | "series"> & { study: StudyFile },
  task: Task,
): Promise<[NewHead | undefined, readonly Recognised[]]> {
  const [first, ...rest] = files;
  const meshes = files.filter(({ kind }) => kind === "mesh").map(({ path }) => path);
  const wantsHead = as === "head" || (as === undefined && isTemplate(study));
  if (meshes.length > 0 && (wantsHead || (as === undefined && meshes.length > 2)))
    return [await headFromSurfaces(meshes), files.filter(({ kind }) => kind !== "mesh")];
  if (first.kind === "image" && wantsHead) return [await headFromImage(first.path, series, task), rest];
  if (first.kind === "head") return [await headFromGeom(first.path, task), rest];
  if (first.kind === "tetrahedra") return [await headFromTetrahedra(first.path), rest];
  return [undefined, files];
}

/** The recording and the measured positions are the patient's, and go with them. What was placed in the old head does not. */
function ontoNewHead(old: StudyFile, { study, said }: NewHead): Adoption {
  const { file, units, origin, implanted } = electrodeOptions(old);
  const electrodes =
    file === undefined ? study.electrodes : { file, units, origin, implanted, align: "rigid" as const };
  const { openings, lesions, fibers, diffusion, tissues } = old.head === "template" ? ({} as HeadSpec) : old.head;
  const lost = Object.entries({ conductivities: tissues, openings, lesions, tracts: fibers, tensors: diffusion })
    .filter(([, value]) => value)
    .map(([name]) => name);
  return {
    study: { ...study, electrodes, forward: old.forward, analysis: old.analysis },
    step: "head",
    said: [
      ...said,
      ...(file === undefined ? [] : [`${baseName(file)} is fitted to this head.`]),
      ...(lost.length === 0 ? [] : [`The earlier head's ${listed(lost)} are not carried over.`]),
    ],
  };
}

export async function adoptFiles(
  { study: given, paths, as, series }: Argument<"adopt">,
  task: Task,
): Promise<Answer<"adopt">> {
  const silent = { ...quietTask, signal: task.signal };
  const files = await recogniseFiles(paths, as, task);
  if (files[0].kind === "study") return { open: files[0].path };

  const study = given ?? { version: STUDY_VERSION, units: "mm", head: "template" };
  const [head, others] = await headAmong(files, { study, as, series }, task);
  let adoption: Adoption = head ? ontoNewHead(study, head) : { study, step: "head", said: [] };
  const meshes = others.filter(({ kind }) => kind === "mesh").map(({ path }) => path);
  if (meshes.length > 0) {
    const said = [...adoption.said, `The sources are the vertices of ${meshes.map(baseName).join(" and ")}.`];
    adoption = { study: { ...adoption.study, sources: meshes }, step: "head", said };
  }
  for (const { path, kind } of others.filter(({ kind }) => kind !== "mesh")) {
    const next = await place(
      adoption.study,
      kind,
      kind === "image" ? await imageFile(path, series, task) : path,
      silent,
    );
    adoption = { ...next, said: [...adoption.said, ...next.said] };
  }
  return head ? { ...adoption, step: "head" } : adoption;
}

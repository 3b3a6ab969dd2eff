import { advise, by, inWords, onTheCommandLine, type Advice } from "../../advice.js";
import { baseName, type Files } from "../../formats/files.js";
import { vertexCount } from "../../geometry/mesh.js";
import type { Sampler } from "../../model/sampler.js";
import { voxelSize } from "../../model/volume.js";
import { checkpoint, noteWith, type Task } from "../../task.js";
import { inMm } from "../../units.js";
import { backdrop } from "../image/backdrop.js";
import type { Anatomy } from "../inputs/anatomy.js";
import { readAnatomy } from "../inputs/index.js";
import { drawContours } from "../picture/contours.js";
import { AXIS_SIDES, overviewSlices, RAS_SIDES } from "../picture/slices.js";
import { segmentLabels } from "../segment/labels/segment.js";
import { describeLabels, inferTissues, type LabelTissues } from "../segment/labels/tissues.js";
import { segmentT1 } from "../segment/t1/segment.js";
import { cortexWithin } from "../segment/t1/tissue.js";
import { meshShells, thicknesses, typicalEdge, type Boundary } from "./boundaries.js";
import { foldedCortex } from "./cortex.js";
import { alignmentDoubts, anatomyDoubts, imageDoubts, MISFITS, shapeDoubts } from "./doubts.js";
import { remeshBoundaries, tuckedIn } from "./given.js";
import { checkedHead, encodeHead, STUDY_FILES, type MeshedHead, type NamedFile } from "./study.js";
import { fittedLabels, fittedLandmarks, fitTemplate, hindbrainOf, type Template } from "./template.js";

/** For each surface. */
export const DEFAULT_VERTICES = 1500;

export interface MeshOptions {
  /** For each surface. */
  readonly vertices: number;
  /** Says that the volume holds labels, and which. */
  readonly labels?: LabelTissues;
  /** The number of a DICOM series. */
  readonly series?: number;
  /** The path of the T1 that goes with a volume of labels. */
  readonly t1?: string;
  readonly template: Template;
}

export interface MeshResult {
  readonly head: MeshedHead;
  /** What was measured, a sentence each. */
  readonly summary: readonly Advice[];
  /** Why the head may be wrong. Each has been given to the task as a warning. */
  readonly doubts: readonly string[];
  /** The study, its files and the picture. */
  readonly files: readonly NamedFile[];
}

/** The finest voxels of the image that the study keeps, and the coarsest, in metres. */
const BACKDROP_STEPS = [0.001, 0.0015];
/** Surfaces go before labels, and labels before a T1. */
async function findBoundaries(
  anatomy: Anatomy,
  options: MeshOptions,
  task: Task,
): Promise<{ boundaries: Boundary[]; cortex?: Sampler }> {
  const { surfaces, labels, t1 } = anatomy;
  if (surfaces) return { boundaries: await remeshBoundaries(surfaces, options.vertices, task) };
  const image = labels ?? t1;
  if (!image) throw new Error("A subject has surfaces, labels or an image.");
  const { file, value: volume } = image;
  const tissues = labels && (options.labels ?? anatomy.tissues ?? inferTissues(volume, file));
  if (tissues)
    noteWith(
      task,
      `${file} is read as tissue labels: ${describeLabels(tissues)}.`,
      advise`They can be named otherwise${by("meshLabels")}.`,
    );
  const { shells, cortex } = await (tissues
    ? segmentLabels(volume, tissues, file, task)
    : segmentT1(volume, file, task));
  const boundaries = await meshShells(shells, options.vertices, file, task);
  const [innerSkull, , scalp] = boundaries.slice(-3);
  imageDoubts(volume, innerSkull.mesh, scalp.mesh).forEach((doubt) => task.warn(doubt));
  return { boundaries, cortex };
}

function whyNoCortex({ surfaces, t1 }: Anatomy): Advice {
  if (t1) return [`${t1.file} does not show grey and white matter as a T1 does`];
  if (surfaces) return ["the subject has neither a cortex nor a T1"];
  return ["the labels do not tell grey matter from white, as their T1 would", by("meshT1")];
}

function summarise(boundaries: readonly Boundary[]): string[] {
  const edges = boundaries.map(({ name, mesh }) => `${name.replace("_", " ")} ${inMm(typicalEdge(mesh))}`);
  return [
    `${boundaries.length} surfaces of ${vertexCount(boundaries[0].mesh)} vertices. Edges: ${edges.join(", ")}.`,
    ...thicknesses(boundaries).map(
      ({ tissue, least, median, most }) =>
        `Over the upper head the ${tissue.replace("csf", "CSF")} is ${inMm(median)} thick (nine tenths within ${inMm(least)} to ${inMm(most)}).`,
    ),
  ];
}

/** A doubt goes into every report, and the inputs' folders are often named after the patient. */
async function withoutFolders(doubts: readonly string[], inputs: readonly string[], files: Files): Promise<string[]> {
  let texts = [...doubts];
  for (const input of inputs) {
    const isFolder = (await files.kind(input)) === "folder";
    const [folder, lead] = [isFolder ? input : files.folderOf(input), `${input}:`];
    const prefix = files.join(folder, "_").slice(0, -1);
    texts = texts
      .map((text) =>
        text.startsWith(lead) ? `${isFolder ? "The folder" : baseName(input)}:${text.slice(lead.length)}` : text,
      )
      .map((text) => (prefix.length > 1 ? text.replaceAll(prefix, "") : text));
  }
  return texts;
}

/** A ready study from a T1, a label volume, a DICOM folder, or a FieldTrip, FreeSurfer, SimNIBS or Brainstorm subject. */
export async function meshHead(files: Files, path: string, options: MeshOptions, caller: Task): Promise<MeshResult> {
  const doubts: string[] = [];
  const task: Task = {
    signal: caller.signal,
    progress: (stage, fraction) => caller.progress(stage, fraction),
    note: (message, detail) => caller.note(message, detail),
    warn: (message, detail) => (doubts.push(message), caller.warn(message, detail)),
  };
  const anatomy = await readAnatomy(files, path, { ...options, isLabels: !!options.labels }, task);
  const { boundaries, cortex: segmented } = await findBoundaries(anatomy, options, task);
  checkedHead(boundaries, task);
  const [innermost, innerSkull, scalp] = [0, boundaries.length - 3, boundaries.length - 1].map(
    (i) => boundaries[i].mesh,
  );
  if (anatomy.t1 && (anatomy.surfaces ?? anatomy.labels))
    for (const doubt of alignmentDoubts(anatomy.t1, scalp)) task.warn(doubt);

  await checkpoint(task, "Placing lobes and landmarks", 0);
  const fit = fitTemplate(options.template, innerSkull);
  for (const doubt of [...anatomyDoubts(innerSkull, thicknesses(boundaries)), ...shapeDoubts(fit, !anatomy.turned)])
    task.warn(doubt);
  const labels = fit.misfit <= MISFITS.useless ? fittedLabels(options.template, fit) : undefined;
  const landmarks = anatomy.landmarks ?? (labels && fittedLandmarks(fit, scalp));
  const t1 = anatomy.t1?.value;
  const field = anatomy.cortex ? undefined : (segmented ?? (t1 && cortexWithin(t1, innermost)));
  const cortex = anatomy.cortex
    ? tuckedIn(anatomy.cortex, innermost, task)
    : field && (await foldedCortex(field, innermost, labels && hindbrainOf(labels), task));

  await checkpoint(task, "Drawing the contours", 0);
  const mri =
    t1 && backdrop(t1, scalp, Math.min(BACKDROP_STEPS[1], Math.max(BACKDROP_STEPS[0], Math.min(...voxelSize(t1)))));
  const borrowed = anatomy.landmarks ? "lobes" : "lobes and landmarks";
  const summary = [
    ...summarise(boundaries).map((line) => [line]),
    ...(labels ? [[`The ${borrowed} are estimates, from the built-in head fitted to this one's inner skull.`]] : []),
    ...(cortex ? [] : [["The study has a grid of sources, but no cortex to draw on: ", ...whyNoCortex(anatomy), "."]]),
  ];
  const picture = drawContours({
    title: baseName(path.replace(/[\\/]+$/, "")),
    mri: mri ?? anatomy.labels?.value,
    contours: [
      ...boundaries.toReversed().map(({ name, mesh }) => ({ name: name.replace("_", " "), mesh })),
      ...(cortex ? [{ name: "cortex", mesh: cortex, fine: true }] : []),
    ],
    slices: overviewSlices(innermost, scalp, anatomy.turned ? AXIS_SIDES : RAS_SIDES),
    notes: summary.map((line) => inWords(line, onTheCommandLine)),
    warnings: doubts.map((doubt) => `Warning: ${doubt}`),
  });
  const lasting = await withoutFolders(doubts, [path, options.t1 ?? []].flat(), files);
  const head = { boundaries, cortex, mri, labels, landmarks, doubts: lasting };
  return { head, summary, doubts, files: [{ name: STUDY_FILES.picture, content: picture }, ...encodeHead(head)] };
}

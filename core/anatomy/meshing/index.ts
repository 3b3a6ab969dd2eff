import { InputError } from "../../errors.js";
import { baseName, type Files } from "../../formats/files.js";
import { vertexCount, type Mesh } from "../../geometry/mesh.js";
import { resampleMesh } from "../../geometry/remesh/resample.js";
import { closeSurface } from "../../geometry/repair/close.js";
import { largestMove, surfaceGap } from "../../geometry/repair/displacement.js";
import { separate } from "../../geometry/repair/separate.js";
import { checkpoint, type Task } from "../../task.js";
import { inMm, placeInMm } from "../../units.js";
import { fitAtlas, fittedLabels, fittedLandmarks, hindbrainOf, loadAtlas } from "./atlas.js";
import { backdrop } from "../image/backdrop.js";
import { CORTEX_GAP, foldedCortex } from "./cortex.js";
import { anatomyDoubts, imageDoubts, MISFITS, shapeDoubts } from "./doubts.js";
import { segmentLabels } from "../segment/labels/segment.js";
import { describeLabels, inferTissues, type LabelTissues } from "../segment/labels/tissues.js";
import { keepApart, meshShells, thicknesses, typicalEdge, type Layer } from "./layers.js";
import { checkedHead, encodeHead, STUDY_FILES, type MeshedHead, type NamedFile } from "./study.js";
import { drawContours } from "../picture/contours.js";
import { AXIS_SIDES, overviewSlices, RAS_SIDES } from "../picture/slices.js";
import type { Sampler } from "../image/sample.js";
import { readSubject } from "../subjects/index.js";
import type { From, Subject } from "../subjects/subject.js";
import { segmentT1 } from "../segment/t1/segment.js";
import { voxelSize } from "../image/volume.js";

export interface MeshOptions {
  /** For each surface. */
  readonly vertices: number;
  /** Says that the volume holds labels, and which. */
  readonly labels?: LabelTissues;
  /** The number of a DICOM series. */
  readonly series?: number;
  readonly templateFolder: string;
}

export interface MeshResult {
  readonly head: MeshedHead;
  /** What was measured, a sentence each. */
  readonly summary: readonly string[];
  /** Why the head may be wrong. Each has been given to the task as a warning. */
  readonly doubts: readonly string[];
  /** The study, its files and the picture. */
  readonly files: readonly NamedFile[];
}

/** The finest voxels of the image that the study keeps, and the coarsest, in metres. */
const BACKDROP_STEPS = [0.001, 0.0015];
/** Surfaces that another program made are not moved farther than this without a doubt, in metres. */
const SMALL_MOVE = 0.004;

const GIVEN_LAYERS = [
  { name: "inner_skull", tissue: "brain" },
  { name: "outer_skull", tissue: "skull" },
  { name: "scalp", tissue: "scalp" },
] as const;

async function remeshLayers(given: readonly From<Mesh>[], vertices: number, task: Task): Promise<Layer[]> {
  const closed = given.map(({ file, value }) => closeSurface(value, file));
  const layers: Layer[] = [];
  for (const [i, { mesh }] of closed.entries())
    layers.push({
      ...GIVEN_LAYERS[i],
      mesh: await resampleMesh(mesh, { vertices, finish: "straddle", stage: "Resampling the surfaces" }, task),
    });
  keepApart(layers, given[0].file);
  layers.forEach(({ mesh }, i) => {
    const { distance, position } = surfaceGap(closed[i].mesh, mesh);
    const done = [
      ...closed[i].mended,
      `resampled, which moved it by at most ${inMm(distance)}, at ${placeInMm(position)}`,
    ];
    task[distance > SMALL_MOVE ? "warn" : "note"](`${given[i].file}: ${done.join("; ")}.`);
  });
  return layers;
}

async function findLayers(
  { surfaces, labels, t1 }: Subject,
  options: MeshOptions,
  path: string,
  task: Task,
): Promise<{ layers: Layer[]; cortex?: Sampler }> {
  if (surfaces) return { layers: await remeshLayers(surfaces, options.vertices, task) };
  const image = labels ?? t1;
  if (!image) throw new InputError({ file: path, cause: "It has no image and no surfaces.", remedy: "Give a T1." });
  const { file, value: volume } = image;
  const tissues = labels && (options.labels ?? inferTissues(volume, file));
  if (tissues) task.note(`${file} is read as tissue labels: ${describeLabels(tissues)}. --labels says otherwise.`);
  const { shells, cortex } = await (tissues
    ? segmentLabels(volume, tissues, file, task)
    : segmentT1(volume, file, task));
  const layers = await meshShells(shells, options.vertices, file, task);
  imageDoubts(volume, layers[layers.length - 3].mesh).forEach((doubt) => task.warn(doubt));
  return { layers, cortex };
}

/** Another program's cortex, drawn back wherever it reaches the innermost surface. */
function tuckedIn(given: Mesh, innermost: Mesh, task: Task): Mesh {
  const cortex = { ...given, vertices: given.vertices.slice() };
  separate([{ inner: cortex, outer: innermost, gap: CORTEX_GAP, outerShare: 0 }]);
  const { distance, position } = largestMove(given, cortex);
  const message = `The cortex was moved by up to ${inMm(distance)}, at ${placeInMm(position)}, to keep it inside.`;
  if (distance > 0) task[distance > 2 * SMALL_MOVE ? "warn" : "note"](message);
  return cortex;
}

function summarise(layers: readonly Layer[]): string[] {
  const edges = layers.map(({ name, mesh }) => `${name.replace("_", " ")} ${inMm(typicalEdge(mesh))}`);
  return [
    `${layers.length} surfaces of ${vertexCount(layers[0].mesh)} vertices. Edges: ${edges.join(", ")}.`,
    ...thicknesses(layers).map(
      ({ tissue, least, median, most }) =>
        `Over the upper head the ${tissue.replace("csf", "CSF")} is ${inMm(median)} thick (nine tenths within ${inMm(least)} to ${inMm(most)}).`,
    ),
  ];
}

/** A ready study from a T1, a label volume, a DICOM folder, or a FreeSurfer, SimNIBS or Brainstorm subject. */
export async function meshHead(files: Files, path: string, options: MeshOptions, caller: Task): Promise<MeshResult> {
  const doubts: string[] = [];
  const task: Task = {
    signal: caller.signal,
    progress: (stage, fraction) => caller.progress(stage, fraction),
    note: (message) => caller.note(message),
    warn: (message) => (doubts.push(message), caller.warn(message)),
  };
  const subject = await readSubject(files, path, { isLabels: !!options.labels, series: options.series }, task);
  const { layers, cortex: field } = await findLayers(subject, options, path, task);
  checkedHead(layers, task);
  const [innermost, innerSkull, scalp] = [0, layers.length - 3, layers.length - 1].map((i) => layers[i].mesh);

  await checkpoint(task, "Placing lobes and landmarks", 0);
  const atlas = await loadAtlas(files, options.templateFolder, task);
  const fit = fitAtlas(atlas, innerSkull);
  [...anatomyDoubts(innerSkull, thicknesses(layers)), ...shapeDoubts(fit, !subject.turned)].forEach(task.warn);
  const labels = fit.misfit <= MISFITS.useless ? fittedLabels(atlas, fit) : undefined;
  const landmarks = subject.landmarks ?? (labels && fittedLandmarks(fit, scalp));
  const cortex = subject.cortex
    ? tuckedIn(subject.cortex, innermost, task)
    : field && (await foldedCortex(field, innermost, labels && hindbrainOf(labels), task));

  await checkpoint(task, "Drawing the contours", 0);
  const t1 = subject.t1?.value;
  const mri =
    t1 && backdrop(t1, scalp, Math.min(BACKDROP_STEPS[1], Math.max(BACKDROP_STEPS[0], Math.min(...voxelSize(t1)))));
  const borrowed = subject.landmarks ? "lobes" : "lobes and landmarks";
  const summary = [
    ...summarise(layers),
    ...(labels ? [`The ${borrowed} are estimates, from the built-in head fitted to this one's inner skull.`] : []),
  ];
  const picture = drawContours({
    title: baseName(path.replace(/[\\/]+$/, "")),
    mri: mri ?? subject.labels?.value,
    contours: [
      ...layers.toReversed().map(({ name, mesh }) => ({ name: name.replace("_", " "), mesh })),
      ...(cortex ? [{ name: "cortex", mesh: cortex, fine: true }] : []),
    ],
    slices: overviewSlices(innermost, scalp, subject.turned ? AXIS_SIDES : RAS_SIDES),
    notes: summary,
    warnings: doubts,
  });
  const head = { layers, cortex, mri, labels, landmarks };
  return { head, summary, doubts, files: [{ name: STUDY_FILES.picture, content: picture }, ...encodeHead(head)] };
}

import { advise, by } from "../../advice.js";
import { readTensors } from "../../anatomy/diffusion/read.js";
import { addDiffusion } from "../../anatomy/diffusion/white-matter.js";
import { affineOfRows, readTransform } from "../../formats/electrodes/transform.js";
import type { Files } from "../../formats/files.js";
import { readTracts, type TractOptions } from "../../formats/tracts/index.js";
import { readVolume } from "../../formats/volumes/index.js";
import { IDENTITY_AFFINE, type Affine } from "../../geometry/affine.js";
import { SAMPLE_SIZE, TractDigest } from "../../head/fibers/digest.js";
import { addFibers } from "../../head/fibers/given.js";
import { checkPlacement, innerTissues } from "../../head/fibers/tally.js";
import type { Conductivity } from "../../model/conductivity.js";
import type { Head } from "../../model/head.js";
import { transformField, type TensorField } from "../../model/tensor-field.js";
import { warnWith, type Task } from "../../task.js";
import { METRES_PER } from "../../units.js";
import type { StudyBasis } from "../read.js";
import {
  describeWhiteMatter,
  DIFFUSION_DEFAULTS,
  type DiffusionSpec,
  type FibersSpec,
} from "../schema/white-matter.js";

export interface WhiteMatterContext extends StudyBasis {
  readonly files: Files;
  /** The study, for messages. */
  readonly file: string;
  /** All that the study lists, with those that no surface bounds. */
  readonly tissues: Readonly<Record<string, Conductivity>>;
}

type Place = Omit<WhiteMatterContext, "tissues">;

async function loadTransform(spec: FibersSpec["transform"], { files, folder, units, file }: Place): Promise<Affine> {
  if (spec === undefined) return IDENTITY_AFFINE;
  return typeof spec === "string"
    ? readTransform(files, files.join(folder, spec), units)
    : affineOfRows(spec, units, file);
}

async function loadFibers(head: Head, spec: FibersSpec, context: WhiteMatterContext, task: Task): Promise<Head> {
  const { files, folder, units } = context;
  const file = files.join(folder, spec.file);
  const transform = await loadTransform(spec.transform, context);
  const reference = spec.reference ? await readVolume(files, files.join(folder, spec.reference), task) : undefined;
  const options = { ...spec, file, radius: spec.radius * METRES_PER[units] };
  return addFibers(head, (visit) => readTracts(files, file, { transform, reference }, visit, task), options, task);
}

/** A fair sample of a tractogram's streamlines, most of which must pass through the brain. */
async function sampleTracts(
  head: Head,
  file: string,
  options: TractOptions,
  files: Files,
  task: Task,
): Promise<Float64Array[]> {
  const digest = new TractDigest(head, innerTissues(head), SAMPLE_SIZE);
  await readTracts(files, file, options, (line) => digest.add(line), task);
  checkPlacement(head, digest, file);
  return digest.sample;
}

function readOwnFrame(
  { file, order, bval, bvec }: DiffusionSpec,
  { files, folder }: Place,
  task: Task,
): Promise<TensorField> {
  const resolved = (path?: string): string | undefined => path && files.join(folder, path);
  return readTensors(files, files.join(folder, file), { order, bval: resolved(bval), bvec: resolved(bvec) }, task);
}

/** A study's diffusion tensors, in the head's frame. */
export async function loadTensors(spec: DiffusionSpec, place: Place, task: Task): Promise<TensorField> {
  const transform = await loadTransform(spec.transform, place);
  return transformField(await readOwnFrame(spec, place, task), transform);
}

async function loadDiffusion(head: Head, spec: DiffusionSpec, context: WhiteMatterContext, task: Task): Promise<Head> {
  const { files, folder, file: study, tissues } = context;
  const file = files.join(folder, spec.file);
  const transform = await loadTransform(spec.transform, context);
  const field = await readOwnFrame(spec, context, task);
  const tracts = spec.tracts && files.join(folder, spec.tracts);
  const streamlines = tracts ? await sampleTracts(head, tracts, { transform, reference: field }, files, task) : [];
  const plan = { ...DIFFUSION_DEFAULTS, ...spec, file, study, tissues, streamlines };
  task.note(`${file}: Modelling ${describeWhiteMatter({ diffusion: spec })}.`);
  return addDiffusion(head, transformField(field, transform), plan, task);
}

/** Applies a study's `head.diffusion`, and then its `head.fibers`. */
export async function addWhiteMatter(
  plain: Head,
  { fibers, diffusion }: { readonly fibers?: FibersSpec; readonly diffusion?: DiffusionSpec },
  context: WhiteMatterContext,
  task: Task,
): Promise<Head> {
  if (fibers && diffusion)
    warnWith(
      task,
      `${context.file}: The tracts add their conductance to that from the tensors. If they are the same white matter it counts twice.`,
      advise`If so, let the tensors' wires follow the tracts instead${by("head.diffusion.tracts")}.`,
    );
  const head = diffusion ? await loadDiffusion(plain, diffusion, context, task) : plain;
  return fibers ? loadFibers(head, fibers, context, task) : head;
}

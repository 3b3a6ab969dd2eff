import type { Files } from "../formats/files.js";
import { readTracts } from "../formats/tracts/index.js";
import { affineOfRows, readTransform } from "../formats/transform.js";
import { readVolume } from "../formats/volumes/index.js";
import { IDENTITY_AFFINE, type Affine } from "../geometry/affine.js";
import { addFibers } from "../head/fibers/given.js";
import type { Conductivity, Head } from "../head/head.js";
import type { Task } from "../task.js";
import { METRES_PER } from "../units.js";
import type { Setting } from "./read.js";
import type { DiffusionSpec, FibersSpec } from "./white-matter-schema.js";

export interface WhiteMatterContext extends Setting {
  readonly files: Files;
  /** The study, for messages. */
  readonly file: string;
  /** All that the study lists, with those that no surface bounds. */
  readonly tissues: Readonly<Record<string, Conductivity>>;
}

async function loadTransform(
  spec: FibersSpec["transform"],
  { files, folder, units, file }: WhiteMatterContext,
): Promise<Affine> {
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

/** Applies a study's `head.diffusion`, and then its `head.fibers`. */
export async function addWhiteMatter(
  head: Head,
  { fibers }: { readonly fibers?: FibersSpec; readonly diffusion?: DiffusionSpec },
  context: WhiteMatterContext,
  task: Task,
): Promise<Head> {
  return fibers ? loadFibers(head, fibers, context, task) : head;
}

import { InputError } from "../../../errors.js";
import { matrixOf } from "../../../geometry/matrix3.js";
import { addScaled, cross, distance, dot, norm, scale, subtract } from "../../../geometry/vector.js";
import { checkpoint, type Task } from "../../../task.js";
import { counted } from "../../../words.js";
import { excerpt } from "../../messages.js";
import type { Files } from "../../files.js";
import { checkedAffine, MAX_VALUES, type VolumeFile } from "../voxels.js";
import { isDicom, SIGNATURE_BYTES } from "./signature.js";
import { dicomSlices, type DicomSlice } from "./slices.js";

/** What is kept of a slice while the folder is searched: holding every file would fill the memory. */
type Listing = Omit<DicomSlice, "pixels">;

const STAGE = "Reading DICOM files";
const DEEPEST_FOLDER = 6;
const MOST_FILES = 50_000;
/** Localisers and thick two-dimensional scans have fewer slices. */
const FEWEST_SLICES = 40;
const T1_NAMES = /t1|mp-?rage|spgr|bravo|tfl|tfe/i;
/** DICOM's x points left and its y back. */
const LPS_TO_RAS = [-1, -1, 1];

async function filesUnder(files: Files, path: string, depth = 0, found: string[] = []): Promise<string[]> {
  const kind = await files.kind(path);
  if (kind === "file") found.push(path);
  if (found.length > MOST_FILES)
    throw new InputError({
      file: path,
      cause: `Over ${MOST_FILES} files were found.`,
      remedy: "Name one scan's folder.",
    });
  if (kind === "folder" && depth < DEEPEST_FOLDER)
    for (const name of await files.list(path)) await filesUnder(files, files.join(path, name), depth + 1, found);
  return found;
}

async function findStacks(files: Files, path: string, task: Task): Promise<Listing[][]> {
  const stacks = new Map<string, Map<string, Listing>>();
  const paths = await filesUnder(files, path);
  for (const [k, file] of paths.entries()) {
    if (k % 20 === 0) await checkpoint(task, STAGE, k / paths.length);
    if (!isDicom(await (await files.open(file)).read(0, SIGNATURE_BYTES))) continue;
    for (const slice of dicomSlices(await files.read(file), file)) {
      const listing = { ...slice, pixels: undefined };
      stacks.set(slice.stack, (stacks.get(slice.stack) ?? new Map()).set(slice.identity, listing));
    }
  }
  return [...stacks.values()].map((stack) => [...stack.values()]).sort(([a], [b]) => a.series - b.series);
}

function describe(stack: readonly Listing[]): string {
  const [{ series, description, modality }] = stack;
  return `series ${series} (${modality}, ${excerpt(description)}, ${counted(stack.length, "slice")})`;
}

function chooseStack(stacks: Listing[][], path: string, series: number | undefined): Listing[] {
  if (stacks.length === 0)
    throw new InputError({
      file: path,
      cause: "No DICOM images were found here, and it is no FreeSurfer, SimNIBS or Brainstorm subject.",
      remedy: "Name the image itself, or the folder of one subject.",
    });
  const asked = stacks.filter(([first]) => series === undefined || first.series === series);
  const volumes = asked.filter((stack) => stack.length >= FEWEST_SLICES && stack[0].modality === "MR");
  const named = volumes.filter(([first]) => T1_NAMES.test(first.description));
  const chosen = [asked, volumes, named].find((candidates) => candidates.length === 1);
  if (chosen) return chosen[0];
  const cause = asked.length === 0 ? `There is no series ${series}` : "It is not clear which series is the T1";
  const remedy =
    asked.length > 1 && series !== undefined ? "Convert the folder with dcm2niix." : "Choose with --series.";
  throw new InputError({ file: path, cause: `${cause}. It holds ${stacks.map(describe).join("; ")}.`, remedy });
}

/** The slices from first to last, which must be parallel and evenly spaced. */
function inOrder(stack: Listing[], path: string): Listing[] {
  const refusal = (fault: string, remedy: string): InputError =>
    new InputError({ file: path, cause: `In ${describe(stack)}, ${fault}.`, remedy });
  if (stack.length < 2) throw refusal("there is no volume", "Name the folder that holds the whole series.");
  const [{ across, down }] = stack;
  if (stack.some((slice) => distance(slice.across, across) + distance(slice.down, down) > 1e-3 * norm(across)))
    throw refusal("the slices are not parallel", "Choose a 3-D T1 with --series.");
  const normal = cross(across, down);
  const sorted = stack.toSorted((a, b) => dot(subtract(a.origin, b.origin), normal));
  const step = scale(subtract(sorted[sorted.length - 1].origin, sorted[0].origin), 1 / (sorted.length - 1));
  const isEven = (slice: Listing, k: number): boolean =>
    distance(slice.origin, addScaled(sorted[0].origin, step, k)) < 0.1 * norm(step);
  if (!sorted.every(isEven))
    throw refusal(
      "slices are missing, repeated or unevenly spaced",
      "Copy the whole series again, or convert it with dcm2niix.",
    );
  return sorted;
}

/** One series from a folder of DICOM files, at any depth, or from one enhanced file. */
export async function readDicom(
  files: Files,
  path: string,
  series: number | undefined,
  task: Task,
): Promise<VolumeFile> {
  const slices = inOrder(chooseStack(await findStacks(files, path, task), path, series), path);
  task.note(`${path}: reading ${describe(slices)}.`);
  const [{ columns, rows, origin, across, down }] = slices;
  if (columns * rows * slices.length > MAX_VALUES)
    throw new InputError({ file: path, cause: `The series has over ${MAX_VALUES} voxels.`, remedy: "Choose another." });
  const places = new Map(slices.map(({ identity }, k) => [identity, k]));
  let values: Float32Array | undefined;
  for (const file of new Set(slices.map((slice) => slice.file))) {
    task.signal?.throwIfAborted();
    for (const slice of dicomSlices(await files.read(file), file)) {
      const k = places.get(slice.identity);
      if (k === undefined) continue;
      const pixels = slice.pixels();
      (values ??= new Float32Array(pixels.length * slices.length)).set(pixels, k * pixels.length);
    }
  }
  const axes = [across, down, scale(subtract(slices[slices.length - 1].origin, origin), 1 / (slices.length - 1))];
  const linear = matrixOf((i, axis) => LPS_TO_RAS[i] * axes[axis][i]);
  const toWorld = checkedAffine({ linear, shift: [-origin[0], -origin[1], origin[2]] }, 1e-3, path);
  return { size: [columns, rows, slices.length], frames: 1, values: values ?? new Float32Array(), toWorld, intent: 0 };
}

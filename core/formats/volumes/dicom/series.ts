import { advise, by, type Remedy } from "../../../advice.js";
import { InputError } from "../../../errors.js";
import { matrixOf } from "../../../geometry/matrix3.js";
import { addScaled, cross, distance, dot, norm, scale, subtract, type Vec3 } from "../../../geometry/vector.js";
import type { Task } from "../../../task.js";
import { counted, listed } from "../../../words.js";
import type { Files } from "../../files.js";
import { checkedAffine, MAX_VALUES, type VolumeFile } from "../voxels.js";
import { cutShort, readDicomFile } from "./slices.js";
import { describeStack, findStack, withoutCopies, type Listing } from "./stacks.js";

/** DICOM's x points left and its y back. */
const LPS_TO_RAS = [-1, -1, 1];
/** One slice may be missing, or this share of them, as long as no two are neighbours. */
const MOST_MISSING = 0.02;

/** Where the slices lie: the k-th at `origin` + k · `step`. */
interface Layout {
  readonly origin: Vec3;
  readonly step: Vec3;
  readonly count: number;
  readonly indexOfPlace: ReadonlyMap<string, number>;
  readonly missing: readonly number[];
}

function unfit(stack: readonly Listing[], path: string, fault: string, remedy: string | Remedy): InputError {
  return new InputError({ file: path, cause: `In ${describeStack(stack)}, ${fault}.`, ...advise`${remedy}` });
}

/** The slices must be parallel, and lie on one even grid. */
function layOut(stack: readonly Listing[], path: string): Layout {
  if (stack.length < 2) throw unfit(stack, path, "there is no volume", "Name the folder that holds the whole series.");
  const [{ across, down }] = stack;
  if (stack.some((slice) => distance(slice.across, across) + distance(slice.down, down) > 1e-3 * norm(across)))
    throw unfit(stack, path, "the slices are not parallel", advise`Choose a 3-D T1${by("series")}.`);
  const normal = cross(across, down);
  const sorted = stack.toSorted((a, b) => dot(subtract(a.origin, b.origin), normal));
  const gaps = sorted.slice(1).map(({ origin }, k) => distance(origin, sorted[k].origin));
  const usualGap = gaps.toSorted((a, b) => a - b)[(gaps.length - 1) >> 1];
  const [indices, missing]: number[][] = [[0], []];
  gaps.forEach((gap, k) => {
    const skipsOne = gap > 1.5 * usualGap;
    if (skipsOne) missing.push(indices[k] + 1);
    indices.push(indices[k] + (skipsOne ? 2 : 1));
  });
  const [{ origin }, count] = [sorted[0], sorted.length + missing.length];
  const step = scale(subtract(sorted[sorted.length - 1].origin, origin), 1 / (count - 1));
  const isOnGrid = (slice: Listing, k: number): boolean =>
    distance(slice.origin, addScaled(origin, step, indices[k])) < 0.1 * norm(step);
  if (missing.length > Math.max(1, MOST_MISSING * count) || !sorted.every(isOnGrid)) {
    const remedy = "Copy the whole series again, or convert it with dcm2niix.";
    throw unfit(stack, path, "slices are missing, repeated or unevenly spaced", remedy);
  }
  return { origin, step, count, missing, indexOfPlace: new Map(sorted.map(({ place }, k) => [place, indices[k]])) };
}

/** A missing slice is the mean of its neighbours. */
async function readValues(
  files: Files,
  path: string,
  stack: readonly Listing[],
  { count, indexOfPlace, missing }: Layout,
  task: Task,
): Promise<Float32Array> {
  const area = stack[0].columns * stack[0].rows;
  if (area * count > MAX_VALUES)
    throw new InputError({ file: path, cause: `The series has over ${MAX_VALUES} voxels.`, remedy: "Choose another." });
  let values: Float32Array | undefined;
  const filled = new Set<number>();
  for (const file of new Set(stack.map((slice) => slice.file))) {
    task.signal?.throwIfAborted();
    const slices = readDicomFile(await files.read(file), file);
    if (!Array.isArray(slices)) throw cutShort(file);
    for (const slice of slices) {
      const k = indexOfPlace.get(slice.place);
      if (k === undefined) continue;
      const pixels = slice.pixels();
      const target = (values ??= new Float32Array(area * count)).subarray(k * area, (k + 1) * area);
      if (filled.has(k) && pixels.some((value, i) => value !== target[i])) {
        const remedy = "Keep one acquisition in the folder, or convert it with dcm2niix.";
        throw unfit(stack, path, "different images are repeated at one place", remedy);
      }
      target.set(pixels);
      filled.add(k);
    }
  }
  values ??= new Float32Array();
  for (const k of missing)
    for (let i = k * area; i < (k + 1) * area; i++) values[i] = (values[i - area] + values[i + area]) / 2;
  return values;
}

/** One series from a folder of DICOM files, at any depth, or from one enhanced file. */
export async function readDicom(
  files: Files,
  path: string,
  series: number | undefined,
  task: Task,
): Promise<VolumeFile> {
  const stack = await findStack(files, path, series, task);
  const layout = layOut(withoutCopies(stack), path);
  const { origin, step, count, missing } = layout;
  task.note(`${path}: reading ${describeStack(stack)}.`);
  const values = await readValues(files, path, stack, layout, task);
  if (missing.length > 0)
    task.warn(
      `${path}: The series is missing ${counted(missing.length, "slice")}: number ${listed(missing.map((k) => `${k + 1}`))} of ${count}. ` +
        `Each gap of ${norm(step).toFixed(1)} mm is filled with the mean of its neighbours. Copy the whole series again if you can.`,
    );
  const [{ columns, rows, across, down }] = stack;
  const linear = matrixOf((i, axis) => LPS_TO_RAS[i] * [across, down, step][axis][i]);
  const toWorld = checkedAffine({ linear, shift: [-origin[0], -origin[1], origin[2]] }, 1e-3, path);
  return { size: [columns, rows, count], frames: 1, values, toWorld, intent: 0 };
}

// TrackVis: points are in millimetres along the voxel axes that `voxel_order` names, from the corner of the first voxel.
import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { compose, type Affine } from "../../geometry/affine.js";
import { determinant, matrixOf, transpose, type Matrix3 } from "../../geometry/matrix3.js";
import { normalize, type Vec3 } from "../../geometry/vector.js";
import type { Task } from "../../task.js";
import { excerpt, latin1 } from "../../words.js";
import { damaged } from "../messages.js";
import type { ByteStream } from "./stream.js";
import { MAX_POINTS, type StreamlineBuffer } from "./streamline.js";

export const TRK_MAGIC = "TRACK";
const HEADER_BYTES = 1000;
const AT = { size: 6, voxel: 12, scalars: 36, properties: 238, affine: 440, order: 948, count: 988, length: 996 };
/** Two letters for each of the world's axes, the negative direction first. */
const LETTERS = "LRPAIS";
const MAX_EXTRAS = 100;

/** An image's grid. `toWorld` gives metres. Without a size it is no image's, and only stands in for one. */
export interface Reference {
  readonly size?: Vec3;
  readonly toWorld: Affine;
}

export interface TrkHeader {
  readonly little: boolean;
  readonly scalars: number;
  readonly properties: number;
  /** 0 if the writer did not count. */
  readonly count: number;
  /** From the file's numbers to the world, in metres. */
  readonly toWorld: Affine;
}

/** For each voxel axis, the place in `LETTERS` of the direction that it is nearest to. */
function directionsOf(linear: Matrix3): number[] {
  const taken: number[] = [];
  return transpose(linear).map((column) => {
    const sizes = normalize(column).map((value, axis) => (taken.includes(axis) ? -1 : Math.abs(value)));
    const axis = sizes.indexOf(Math.max(...sizes));
    taken.push(axis);
    return 2 * axis + Number(column[axis] > 0);
  });
}

/** From the file's numbers to the voxel indices of an affine whose axes may be in another order, or reversed. */
function toIndices(own: number[], wanted: number[], size: Vec3, voxel: Vec3): Affine {
  const from = wanted.map((direction) => own.findIndex((each) => each >> 1 === direction >> 1));
  const signs = from.map((axis, i) => (own[axis] === wanted[i] ? 1 : -1));
  const [x, y, z] = from.map((axis, i) => (signs[i] > 0 ? -0.5 : size[axis] - 0.5));
  return { linear: matrixOf((i, j) => (j === from[i] ? signs[i] / voxel[j] : 0)), shift: [x, y, z] };
}

export async function readTrkHeader(
  stream: ByteStream,
  path: string,
  reference: Reference | undefined,
  task: Task,
): Promise<TrkHeader> {
  const isWhole = await stream.fetch(HEADER_BYTES);
  const { view, bytes } = stream;
  const little = [true, false].find((order) => isWhole && view.getInt32(AT.length, order) === HEADER_BYTES);
  if (little === undefined) throw damaged(path, "The TRK header is cut short, or does not state its own length.");
  stream.at = HEADER_BYTES;
  const [short, float] = [
    (at: number): number => view.getInt16(at, little),
    (at: number): number => view.getFloat32(at, little),
  ];
  const size: Vec3 = [short(AT.size), short(AT.size + 2), short(AT.size + 4)];
  const voxel: Vec3 = [float(AT.voxel), float(AT.voxel + 4), float(AT.voxel + 8)];
  const [scalars, properties] = [short(AT.scalars), short(AT.properties)];
  if (!voxel.every((mm) => mm > 0 && mm < 1e4) || ![scalars, properties].every((n) => n >= 0 && n <= MAX_EXTRAS))
    throw damaged(path, "The TRK header's voxel sizes, or its counts of values, are impossible.");

  const metres = (row: number, column: number): number => 1e-3 * float(AT.affine + 16 * row + 4 * column);
  const stated: Affine = { linear: matrixOf(metres), shift: [metres(0, 3), metres(1, 3), metres(2, 3)] };
  const isStated = metres(3, 3) !== 0 && Math.abs(determinant(stated.linear)) > 0;
  const affine = isStated ? stated : reference?.toWorld;
  const unplaced = "The TRK file does not say where its voxels lie in the world: its vox_to_ras is empty.";
  const remedy = advise`Give the image that it was traced in${by("head.fibers.reference")}, or convert it to TCK.`;
  if (!affine) throw new InputError({ file: path, cause: unplaced, ...remedy });
  if (!isStated && !reference?.size) task.warn(`${path}: ${unplaced} Its points are given in voxels. ${remedy}`);
  if (!isStated && reference?.size && [...size].sort().join() !== [...reference.size].sort().join())
    throw new InputError({
      file: path,
      cause: `It was traced in ${size.join(" × ")} voxels, and the reference image has ${reference.size.join(" × ")}.`,
      remedy: "Name the image that it was traced in.",
    });

  const order = latin1(bytes.subarray(AT.order, AT.order + 3)).replace(/[\0 ]/g, "");
  if (!order) task.warn(`${path}: It states no voxel order, so TrackVis's LPS is taken. Check left and right.`);
  const own = [...(order.toUpperCase() || "LPS")].map((letter) => LETTERS.indexOf(letter));
  if (own.includes(-1) || new Set(own.map((direction) => direction >> 1)).size < 3)
    throw damaged(path, `The TRK header's voxel order, ${excerpt(order)}, does not name three axes.`);
  const toWorld = compose(affine, toIndices(own, directionsOf(affine.linear), size, voxel));
  return { little, scalars, properties, count: view.getInt32(AT.count, little), toWorld };
}

export async function readTrk(
  stream: ByteStream,
  { little, scalars, properties, count }: TrkHeader,
  path: string,
  buffer: StreamlineBuffer,
): Promise<void> {
  const step = 4 * (3 + scalars);
  while (stream.holds(4) || (await stream.fetch(4))) {
    const points = stream.view.getInt32(stream.at, little);
    if (points < 0 || points > MAX_POINTS)
      throw damaged(path, `Streamline ${buffer.count} (counting from 0) claims ${points} points.`);
    const length = 4 + step * points + 4 * properties;
    if (!stream.holds(length) && !(await stream.fetch(length))) break;
    const { view } = stream;
    for (let k = 0, at = stream.at + 4; k < points; k++, at += step)
      buffer.add(view.getFloat32(at, little), view.getFloat32(at + 4, little), view.getFloat32(at + 8, little));
    buffer.end();
    stream.at += length;
  }
  if (stream.holds(1) || buffer.count < count)
    throw damaged(path, `The file is cut short after ${buffer.count} streamlines.`);
}

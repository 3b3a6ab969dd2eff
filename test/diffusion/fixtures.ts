import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeNifti } from "../../core/formats/volumes/nifti-writer.js";
import { applyAffine, type Affine } from "../../core/geometry/affine.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import {
  applyMatrix,
  determinant,
  IDENTITY,
  matrixOf,
  multiply,
  transpose,
  type Matrix3,
} from "../../core/geometry/matrix3.js";
import { addScaled, dot, normalize, scale, subtract, type Vec3 } from "../../core/geometry/vector.js";
import { segmentOf } from "../../core/head/fibers/lay.js";
import { segmentLength } from "../../core/head/fibers/polyline.js";
import type { Head } from "../../core/model/head.js";
import { loadHead, loadModel } from "../../core/study/load/index.js";
import { parseStudy, resolveStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { offText, spiralPoints, THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";

/** A diffusion tensor at a point in metres, in mm²/s and the world's axes. Undefined outside the image's mask. */
export type Tensors = (point: Vec3) => Matrix3 | undefined;

export function stick(direction: Vec3, ratio = 10, across = 2e-4): Matrix3 {
  const v = normalize(direction);
  return matrixOf((i, j) => across * (IDENTITY[i][j] + (ratio - 1) * v[i] * v[j]));
}

/** About the fixed x, y and z axes in turn, in degrees. */
export function rotation(...degrees: number[]): Matrix3 {
  return degrees.reduce((turned, angle, axis) => {
    const [c, s] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
    const turn = matrixOf((i, j) =>
      i === axis || j === axis ? IDENTITY[i][j] : i === j ? c : j === (i + 1) % 3 ? -s : s,
    );
    return multiply(turn, turned);
  }, IDENTITY);
}

export interface Grid {
  readonly count: number;
  readonly voxel: number;
  /** The voxel axes, as columns. */
  readonly axes: Matrix3;
}

export const mirrored = (m: Matrix3): Matrix3 => matrixOf((i, j) => (j === 0 ? -1 : 1) * m[i][j]);

/** A cube of voxels about the origin. */
function gridAffine({ count, voxel, axes }: Grid): Affine {
  const linear = matrixOf((i, j) => voxel * axes[i][j]);
  return { linear, shift: scale(applyMatrix(linear, [1, 1, 1]), (1 - count) / 2) };
}

export function writeImage(
  path: string,
  grid: Grid,
  frames: number,
  valuesAt: (point: Vec3) => readonly number[] | undefined,
) {
  const [{ count }, toWorld] = [grid, gridAffine(grid)];
  const values = new Float32Array(frames * count ** 3);
  for (let voxel = 0; voxel < count ** 3; voxel++) {
    const point = applyAffine(toWorld, [
      voxel % count,
      Math.floor(voxel / count) % count,
      Math.floor(voxel / count ** 2),
    ]);
    valuesAt(point)?.forEach((value, frame) => (values[voxel + frame * count ** 3] = value));
  }
  writeFileSync(path, writeNifti({ size: [count, count, count], frames, values, toWorld }));
  return path;
}

const ORDERS = { fsl: "00 01 02 11 12 22", mrtrix: "00 11 22 01 02 12", nifti: "00 01 11 02 12 22" };
export type Order = keyof typeof ORDERS;

/** The axes in which a program stores directions on this grid, as columns. */
export const storedAxes = (order: Order, { axes }: Grid) =>
  order === "mrtrix" ? IDENTITY : order === "fsl" && determinant(axes) > 0 ? mirrored(axes) : axes;

export function writeTensors(folder: string, order: Order, grid: Grid, tensors: Tensors, name = `${order}.nii`) {
  const axes = storedAxes(order, grid);
  const entries = ORDERS[order].split(" ").map((entry) => [...entry].map(Number));
  return writeImage(join(folder, name), grid, 6, (point) => {
    const tensor = tensors(point);
    const stored = tensor && multiply(transpose(axes), multiply(tensor, axes));
    return stored && entries.map(([i, j]) => stored[i][j]);
  });
}

const ELLIPSOID_AXES = transpose(rotation(10, -15, 25));

/** The white matter of cases/white-matter. */
export function inEllipsoid(point: Vec3) {
  const offset = subtract(point, [0.008, -0.006, 0.01]);
  return Math.hypot(...[0.055, 0.04, 0.03].map((half, axis) => dot(ELLIPSOID_AXES[axis], offset) / half)) < 1;
}

/** Arcs about a line along z, 70 mm from the origin, which turn by about 100° across a ball of 50 mm. */
export const arcs = ([x, y]: Vec3) => stick([0.07 + y, -x, 0.02]);

/** The coarse three spheres, with a ball of "white" at 0.14 S/m in them if asked, as a study whose `head` can be added to. */
export function sphereStudy(folder: string, { white = 0, level = 2, sources = spiralPoints(12, 0.065) } = {}) {
  const path = writeSphereStudy(folder, THREE_LAYERS, level, 32, sources);
  const study = JSON.parse(readFileSync(path, "utf8"));
  if (white > 0) {
    writeFileSync(join(folder, "white.off"), offText(icosphere(2, white)));
    study.head.tissues.white = 0.14;
    study.head.surfaces.push({ file: "white.off", inside: "white", outside: "brain" });
  }
  return editable(path, study);
}

/** Loads a study with more keys in its `head`. */
export function editable(path: string, study: { head: object }) {
  const edited = (keys: object) => ({ ...study, head: { ...study.head, ...keys } });
  const resolved = (keys: object) => resolveStudy(nodeFiles, parseStudy(edited(keys), path), path);
  return {
    head: async (keys = {}, task = quietTask) => loadHead(await resolved(keys), nodeFiles, task),
    model: async (keys = {}, task = quietTask) => loadModel(await resolved(keys), nodeFiles, task),
    save: (keys: object) => (writeFileSync(path, JSON.stringify(edited(keys))), path),
  };
}

/** A line through points in millimetres, with so many segments between each two. */
export function lineThrough(corners: readonly Vec3[], segments = 1) {
  const points = corners
    .slice(1)
    .flatMap((to, k) =>
      Array.from({ length: segments }, (_, n) => addScaled(corners[k], subtract(to, corners[k]), n / segments)),
    );
  return Float64Array.from([...points, corners[corners.length - 1]].flat(), (mm) => mm / 1000);
}

/** The sum over all segments of conductance · length · t tᵀ, in S·m²: what the wires add, times the volume. */
export function wireTensor({ fibers = [] }: Head, counts: (middle: Vec3) => boolean = () => true) {
  const segments = fibers.flatMap(({ points, conductances }) =>
    Array.from(conductances, (g, k) => ({ ...segmentOf(points, k), weight: g * segmentLength(points, k) })),
  );
  const chosen = segments.filter(({ middle }) => counts(middle));
  return matrixOf((i, j) => chosen.reduce((sum, { axis, weight }) => sum + weight * axis[i] * axis[j], 0));
}

export const trace = (m: Matrix3) => m[0][0] + m[1][1] + m[2][2];

/** |a − b| / |b| in the Frobenius norm. */
export const mismatch = (a: Matrix3, b: Matrix3) =>
  Math.hypot(...matrixOf((i, j) => a[i][j] - b[i][j]).flat()) / Math.hypot(...b.flat());

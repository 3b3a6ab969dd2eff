import { bounds } from "../../geometry/bounds.js";
import { matrixOf } from "../../geometry/matrix3.js";
import type { Vec3 } from "../../geometry/vector.js";
import { interpolate, type Sampler } from "../../model/sampler.js";
import type { Volume } from "../../model/volume.js";

/** Evenly spaced nodes along the world's axes, in metres. Arrays on it have x running fastest. */
export interface Lattice {
  readonly size: Vec3;
  readonly origin: Vec3;
  readonly step: number;
}

/** 1 for a node in the set, 0 for the others. */
export type Mask = Uint8Array;

export function nodeCount({ size }: Pick<Lattice, "size">): number {
  return size[0] * size[1] * size[2];
}

/** The lattice that covers some points (x, y, z of each in turn) with a margin. */
export function latticeAround(points: ArrayLike<number>, margin: number, step: number): Lattice {
  const { low, high } = bounds(points);
  const count = (axis: number): number => Math.ceil((high[axis] - low[axis] + 2 * margin) / step) + 1;
  return { size: [count(0), count(1), count(2)], origin: [low[0] - margin, low[1] - margin, low[2] - margin], step };
}

export function nodePosition({ size, origin, step }: Lattice, node: number): Vec3 {
  const row = (node / size[0]) | 0;
  const slice = (row / size[1]) | 0;
  return [
    origin[0] + step * (node - row * size[0]),
    origin[1] + step * (row - slice * size[1]),
    origin[2] + step * slice,
  ];
}

export function isOnFace({ size }: Lattice, node: number): boolean {
  const indices = [node % size[0], Math.floor(node / size[0]) % size[1], Math.floor(node / (size[0] * size[1]))];
  return indices.some((index, axis) => index === 0 || index === size[axis] - 1);
}

export function fieldOf(lattice: Lattice, value: (position: Vec3, node: number) => number): Float32Array {
  const field = new Float32Array(nodeCount(lattice));
  for (let node = 0; node < field.length; node++) field[node] = value(nodePosition(lattice, node), node);
  return field;
}

export function maskOf(lattice: Lattice, holds: (node: number) => boolean | number): Mask {
  const mask = new Uint8Array(nodeCount(lattice));
  for (let node = 0; node < mask.length; node++) if (holds(node)) mask[node] = 1;
  return mask;
}

export function nodesOf(mask: Mask): number[] {
  const nodes: number[] = [];
  for (let node = 0; node < mask.length; node++) if (mask[node]) nodes.push(node);
  return nodes;
}

/** In m³. */
export function maskVolume(lattice: Lattice, mask: Mask): number {
  let count = 0;
  for (let node = 0; node < mask.length; node++) count += mask[node];
  return count * lattice.step ** 3;
}

/** Two opposite corners of the box around a mask, as `latticeAround` takes them. */
export function maskCorners(lattice: Lattice, mask: Mask): number[] {
  const corners = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (let node = 0; node < mask.length; node++) {
    if (!mask[node]) continue;
    const position = nodePosition(lattice, node);
    for (let axis = 0; axis < 3; axis++) {
      corners[axis] = Math.min(corners[axis], position[axis]);
      corners[axis + 3] = Math.max(corners[axis + 3], position[axis]);
    }
  }
  return corners;
}

/** Trilinear. Beyond the lattice, its edge continues. */
export function fieldSampler({ size, origin, step }: Lattice, field: ArrayLike<number>): Sampler {
  return (p) =>
    interpolate(field, size, (p[0] - origin[0]) / step, (p[1] - origin[1]) / step, (p[2] - origin[2]) / step);
}

/** By central differences over `reach` on either side. */
export function gradientAt(value: Sampler, [x, y, z]: Vec3, reach: number): Vec3 {
  return [
    (value([x + reach, y, z]) - value([x - reach, y, z])) / (2 * reach),
    (value([x, y + reach, z]) - value([x, y - reach, z])) / (2 * reach),
    (value([x, y, z + reach]) - value([x, y, z - reach])) / (2 * reach),
  ];
}

export function latticeVolume({ size, origin, step }: Lattice, values: Float32Array): Volume {
  return { size, frames: 1, values, toWorld: { linear: matrixOf((i, j) => (i === j ? step : 0)), shift: origin } };
}

/** Lets `change` rewrite, in place, each line of the array that runs along an axis. */
export function changeLines(
  size: Vec3,
  values: Float32Array,
  axis: number,
  change: (line: Float32Array) => void,
): void {
  const length = size[axis];
  const stride = [1, size[0], size[0] * size[1]][axis];
  const line = new Float32Array(length);
  for (let block = 0; block < values.length; block += stride * length)
    for (let start = block; start < block + stride; start++) {
      for (let i = 0; i < length; i++) line[i] = values[start + i * stride];
      change(line);
      for (let i = 0; i < length; i++) values[start + i * stride] = line[i];
    }
}

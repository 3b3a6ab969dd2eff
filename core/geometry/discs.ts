import type { BoxTree } from "./box-tree.js";

/** A disc is its centre, its unit axis, its lowest and highest point along that, and its radius. */
const STRIDE = 9;
/** A larger piece of a head is not flat, and its box serves as well. */
const MOST_TRIANGLES = 1024;

/** Sets a disc's axis to the mean normal of some triangles, whichever way they are wound. */
function fitAxis(frames: Float64Array, start: number, end: number, discs: Float64Array, at: number): void {
  let [x, y, z] = [0, 0, 0];
  for (let f = 9 * start; f < 9 * end; f += 9) {
    const nx = frames[f + 4] * frames[f + 8] - frames[f + 5] * frames[f + 7];
    const ny = frames[f + 5] * frames[f + 6] - frames[f + 3] * frames[f + 8];
    const nz = frames[f + 3] * frames[f + 7] - frames[f + 4] * frames[f + 6];
    const sign = nx * x + ny * y + nz * z < 0 ? -1 : 1;
    x += sign * nx;
    y += sign * ny;
    z += sign * nz;
  }
  const length = Math.sqrt(x * x + y * y + z * z) || 1;
  discs[at + 3] = x / length;
  discs[at + 4] = y / length;
  discs[at + 5] = z / length;
}

function fitExtent(frames: Float64Array, start: number, end: number, discs: Float64Array, at: number): void {
  let [low, high, squaredRadius] = [Infinity, -Infinity, 0];
  for (let f = 9 * start; f < 9 * end; f += 9) {
    for (let edge = 0; edge < 9; edge += 3) {
      const x = frames[f] - discs[at] + (edge > 0 ? frames[f + edge] : 0);
      const y = frames[f + 1] - discs[at + 1] + (edge > 0 ? frames[f + edge + 1] : 0);
      const z = frames[f + 2] - discs[at + 2] + (edge > 0 ? frames[f + edge + 2] : 0);
      const height = x * discs[at + 3] + y * discs[at + 4] + z * discs[at + 5];
      low = Math.min(low, height);
      high = Math.max(high, height);
      squaredRadius = Math.max(squaredRadius, x * x + y * y + z * z - height * height);
    }
  }
  discs[at + 6] = low;
  discs[at + 7] = high;
  discs[at + 8] = Math.sqrt(squaredRadius);
}

/**
 * A thick disc around each node's triangles. From deep in a head much of a surface is almost equally far, and boxes,
 * which stand off an oblique surface by their own size, rule out little of it. A disc lies flat on it.
 * `frames` holds a corner and two edges for each slot.
 */
export function boundingDiscs({ boxes, first, count }: BoxTree, frames: Float64Array): Float64Array {
  const discs = new Float64Array(STRIDE * count.length);
  const [starts, ends] = [new Int32Array(count.length), new Int32Array(count.length)];
  // Children come after their parent.
  for (let node = count.length - 1; node >= 0; node--) {
    const start = (starts[node] = count[node] < 0 ? starts[first[node]] : first[node]);
    const end = (ends[node] = count[node] < 0 ? ends[first[node] + 1] : start + count[node]);
    const at = STRIDE * node;
    discs[at + 8] = 1e150;
    if (end - start > MOST_TRIANGLES) continue;
    for (let axis = 0; axis < 3; axis++) discs[at + axis] = (boxes[6 * node + axis] + boxes[6 * node + axis + 3]) / 2;
    fitAxis(frames, start, end, discs, at);
    fitExtent(frames, start, end, discs, at);
  }
  return discs;
}

export function squaredDistanceToDisc(discs: Float64Array, node: number, x: number, y: number, z: number): number {
  const at = STRIDE * node;
  const dx = x - discs[at];
  const dy = y - discs[at + 1];
  const dz = z - discs[at + 2];
  const height = dx * discs[at + 3] + dy * discs[at + 4] + dz * discs[at + 5];
  const below = discs[at + 6] - height;
  const above = height - discs[at + 7];
  const beside = Math.sqrt(Math.abs(dx * dx + dy * dy + dz * dz - height * height)) - discs[at + 8];
  const axial = below + Math.abs(below) + (above + Math.abs(above));
  const radial = beside + Math.abs(beside);
  return (axial * axial + radial * radial) / 4;
}

import type { Vec3 } from "../../geometry/vector.js";
import { changeLines, type Lattice, type Mask } from "./lattice.js";

/** A squared distance, in nodes, beyond any on a lattice. */
const FAR = 1e7;

/** Replaces f[i] by the least f[j] + (i − j)² (Felzenszwalb and Huttenlocher, Theory of Computing 8:415, 2012). */
function lowerEnvelope(length: number): (line: Float32Array) => void {
  const apex = new Int32Array(length);
  const height = new Float64Array(length);
  const from = new Float64Array(length);
  return (line) => {
    let top = -1;
    for (let i = 0; i < length; i++) {
      // Within a run of zeros only its ends can be nearest to anything else.
      if (line[i] >= FAR || (line[i] === 0 && i > 0 && i < length - 1 && line[i - 1] + line[i + 1] === 0)) continue;
      let start = -Infinity;
      for (; top >= 0; top--) {
        start = (line[i] + i * i - height[top] - apex[top] * apex[top]) / (2 * (i - apex[top]));
        if (start > from[top]) break;
      }
      apex[++top] = i;
      height[top] = line[i];
      from[top] = start;
    }
    for (let i = length - 1; i >= 0 && top >= 0; i--) {
      if (line[i] === 0) continue;
      while (from[top] > i) top--;
      line[i] = height[top] + (i - apex[top]) * (i - apex[top]);
    }
  };
}

/** Each node's distance, in metres, to the nearest node where the mask has the given value. */
export function distanceTo({ size, step }: Lattice, mask: Mask, value: 0 | 1 = 1): Float32Array {
  const field = new Float32Array(mask.length);
  for (let node = 0; node < mask.length; node++) if (mask[node] !== value) field[node] = FAR;
  for (let axis = 0; axis < 3; axis++) changeLines(size, field, axis, lowerEnvelope(size[axis]));
  for (let node = 0; node < mask.length; node++) field[node] = step * Math.sqrt(field[node]);
  return field;
}

/** The distance to a mask's boundary, which lies halfway between nodes. Negative inside. */
export function signedDistance(lattice: Lattice, mask: Mask): Float32Array {
  const field = distanceTo(lattice, mask);
  const depth = distanceTo(lattice, mask, 0);
  const half = lattice.step / 2;
  for (let node = 0; node < mask.length; node++) field[node] = mask[node] ? half - depth[node] : field[node] - half;
  return field;
}

/** Keeps a radius that is a whole number of steps clear of rounding. */
const SLACK = 1.001;

/** The rows of the box that holds a mask with a margin of so many nodes: where each starts, and the box's size. */
function boxAround({ size }: Lattice, mask: Mask, margin: number): { size: Vec3; rows: number[] } {
  const [nx, ny] = size;
  const [low, high] = [[...size], [-1, -1, -1]];
  for (let row = 0; row < ny * size[2]; row++) {
    const line = mask.subarray(row * nx, (row + 1) * nx);
    const first = line.indexOf(1);
    if (first < 0) continue;
    [first, row % ny, Math.floor(row / ny)].forEach((at, axis) => {
      low[axis] = Math.min(low[axis], Math.max(0, at - margin));
      high[axis] = Math.max(high[axis], Math.min(size[axis] - 1, (axis ? at : line.lastIndexOf(1)) + margin));
    });
  }
  const rows: number[] = [];
  for (let k = low[2]; k <= high[2]; k++) for (let j = low[1]; j <= high[1]; j++) rows.push(low[0] + nx * (j + ny * k));
  const length = (axis: number): number => Math.max(0, high[axis] - low[axis] + 1);
  return { size: [length(0), length(1), length(2)], rows };
}

/** Gives `value` to every node within the radius of one that has it. Only the box around the mask is worked on. */
function spread(lattice: Lattice, mask: Mask, value: 0 | 1, radius: number): Mask {
  const { size, rows } = boxAround(lattice, mask, 1 + value * Math.ceil(radius / lattice.step));
  const width = size[0];
  const box = new Uint8Array(rows.length * width);
  rows.forEach((start, row) => box.set(mask.subarray(start, start + width), row * width));
  const away = distanceTo({ ...lattice, size }, box, value);
  for (let node = 0; node < box.length; node++) if (away[node] <= SLACK * radius) box[node] = value;
  const result = new Uint8Array(mask.length);
  rows.forEach((start, row) => result.set(box.subarray(row * width, (row + 1) * width), start));
  return result;
}

export function dilate(lattice: Lattice, mask: Mask, radius: number): Mask {
  return spread(lattice, mask, 1, radius);
}

export function erode(lattice: Lattice, mask: Mask, radius: number): Mask {
  return spread(lattice, mask, 0, radius);
}

/** Fills every hollow that a ball of this radius cannot reach from outside. The lattice must leave it room. */
export function wrap(lattice: Lattice, mask: Mask, radius: number): Mask {
  return erode(lattice, fillCavities(lattice, dilate(lattice, mask, radius)), radius);
}

/** The largest part within which a ball of this radius can roll: it loses thin stalks and all that hangs on them. */
export function body(lattice: Lattice, mask: Mask, radius: number): Mask {
  return dilate(lattice, largestPart(lattice, erode(lattice, mask, radius)), radius);
}

/** Clears, in `open`, the nodes joined to the seed through faces, and lists them in `queue`. Gives their number. */
function flood({ size }: Lattice, open: Mask, seed: number, queue: Int32Array): number {
  const [nx, ny] = size;
  const slice = nx * ny;
  let count = 0;
  const visit = (node: number): void => {
    if (open[node] === 0) return;
    open[node] = 0;
    queue[count++] = node;
  };
  visit(seed);
  for (let next = 0; next < count; next++) {
    const node = queue[next];
    const i = node % nx;
    const inSlice = node % slice;
    if (i > 0) visit(node - 1);
    if (i < nx - 1) visit(node + 1);
    if (inSlice >= nx) visit(node - nx);
    if (inSlice < slice - nx) visit(node + nx);
    if (node >= slice) visit(node - slice);
    if (node < open.length - slice) visit(node + slice);
  }
  return count;
}

/** The connected part that has the most nodes, or the most nodes of `within`. */
export function largestPart(lattice: Lattice, mask: Mask, within = mask): Mask {
  const open = mask.slice();
  const queue = new Int32Array(mask.length);
  let largest = new Int32Array(0);
  let most = 0;
  for (let seed = open.indexOf(1); seed >= 0; seed = open.indexOf(1, seed)) {
    const count = flood(lattice, open, seed, queue);
    let score = 0;
    for (let i = 0; i < count; i++) score += within[queue[i]];
    if (score > most) [most, largest] = [score, queue.slice(0, count)];
  }
  for (const node of largest) open[node] = 1;
  return open;
}

/** Adds what is not joined to the lattice's first corner. */
export function fillCavities(lattice: Lattice, mask: Mask): Mask {
  const enclosed = new Uint8Array(mask.length);
  for (let node = 0; node < mask.length; node++) enclosed[node] = 1 - mask[node];
  flood(lattice, enclosed, 0, new Int32Array(mask.length));
  for (let node = 0; node < mask.length; node++) enclosed[node] |= mask[node];
  return enclosed;
}

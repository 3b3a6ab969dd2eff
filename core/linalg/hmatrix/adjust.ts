// Changes to an H-matrix in place.
import { padded } from "../../../native-wasm/kernels.js";
import { sharedFloats, sharedIntegers } from "../../parallel/shared-memory.js";
import { forEach } from "../../parallel/team.js";
import type { Thread } from "../../parallel/thread.js";
import type { Chunk, HMatrix } from "./assemble.js";

/** `at` is where the block's values begin. */
function eachBlock(
  { blocks }: Chunk,
  visit: (row: number, column: number, m: number, n: number, rank: number, at: number) => void,
): void {
  for (let k = 0, at = 0; k < blocks.length; k += 5) {
    const [row, column, m, n, rank] = blocks.subarray(k, k + 5);
    visit(row, column, m, n, rank, at);
    at += rank === 0 ? padded(m) * n : (padded(m) + padded(n)) * rank;
  }
}

/** From the unknowns' own order to that of the blocks. */
function bySlot<T extends Float32Array | Int32Array>({ order, slots }: HMatrix, values: ArrayLike<number>, out: T): T {
  slots.forEach((slot, place) => (out[slot] = values[order[place]]));
  return out;
}

/** Blocks on the diagonal are always dense. */
export function addToDiagonal(matrix: HMatrix, additions: Float32Array): void {
  const values = bySlot(matrix, additions, new Float32Array(additions.length));
  for (const chunk of matrix.chunks) {
    eachBlock(chunk, (row, column, m, _n, _rank, at) => {
      if (row === column) for (let i = 0; i < m; i++) chunk.values[at + i * (padded(m) + 1)] += values[row + i];
    });
  }
}

interface Scaling {
  readonly chunks: readonly Chunk[];
  readonly scale: Float32Array;
  readonly groups: Int32Array;
  readonly factors: readonly (readonly number[])[];
}

export function scaleBlocksJob(_: Thread, { chunks, scale, groups, factors }: Scaling, index: number): void {
  const { values } = chunks[index];
  const scaleLine = (at: number, first: number, count: number, factor: number): void => {
    for (let i = 0; i < count; i++) values[at + i] *= factor * scale[first + i];
  };
  eachBlock(chunks[index], (row, column, m, n, rank, at) => {
    const factor = factors[groups[row]][groups[column]];
    if (rank === 0) for (let j = 0; j < n; j++) scaleLine(at + j * padded(m), row, m, factor * scale[column + j]);
    for (let k = 0; k < rank; k++) {
      scaleLine(at + k * padded(m), row, m, factor);
      scaleLine(at + rank * padded(m) + k * padded(n), column, n, 1);
    }
  });
}

/** Entry (i, j) is multiplied by scale[i] · scale[j] · factors[groups[i]][groups[j]]. */
export function scaleBlocks(
  thread: Thread,
  matrix: HMatrix,
  scale: Float32Array,
  groups: Int32Array,
  factors: readonly (readonly number[])[],
): void {
  const { chunks } = matrix;
  const slotted = {
    scale: bySlot(matrix, scale, sharedFloats(scale.length)),
    groups: bySlot(matrix, groups, sharedIntegers(groups.length)),
  };
  forEach(thread, scaleBlocksJob, { chunks, ...slotted, factors }, chunks.length);
}

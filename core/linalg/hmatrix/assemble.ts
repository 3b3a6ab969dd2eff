// A hierarchical matrix: blocks between well-separated clusters have low rank, and only their factors are computed.
// Space is bisected across all surfaces together, and each cluster is then taken group by group, so that no block mixes
// kinds of entries or holds a part that is zero.
import { padded, type Scratch } from "../../../native-wasm/kernels.js";
import { bucketed } from "../../math/groups.js";
import { sharedFloats, sharedIntegers } from "../../parallel/shared-memory.js";
import { forEach, type Progress } from "../../parallel/team.js";
import type { Thread } from "../../parallel/thread.js";
import { openBlock, type BlockMatrix } from "../blocks.js";
import {
  allClusters,
  boxAround,
  diagonalOf,
  gapBetween,
  type Box,
  type Cluster,
  type ClusterTree,
} from "../cluster.js";
import { copy, inverseOrder, scratchLike } from "../matrix.js";
import { compressByCrosses, compressEntries, type LowRank, type Tolerance } from "./low-rank.js";

/** Blocks that are multiplied in one call. The layout is that of the kernel `multiplyBlocks`. */
export interface Chunk {
  /** The cluster whose children the blocks couple, or the leaf in which they lie. */
  readonly owner: number;
  /** Whether the rows are the second child's. A symmetric matrix has no such blocks. */
  readonly lower: boolean;
  readonly blocks: Int32Array;
  readonly values: Float32Array;
}

/** Vectors that it multiplies are in the tree's order. */
export interface HMatrix extends ClusterTree {
  readonly symmetric: boolean;
  /** For each place in the tree's order, its row in the blocks' numbering, which runs group after group. */
  readonly slots: Int32Array;
  readonly chunks: readonly Chunk[];
}

/** A part of a group that is this small is not split. */
const SMALL = 128;
/** Up to this many entries, computing them all is quicker than computing rows and columns one by one. */
const FEW_ENTRIES = 200 * 200;
/** Clusters are well separated when the smaller one's diameter is at most this many times their gap. */
const SEPARATION = 4;
const ROUNDING = 3e-8;
/** Blocks that are closer than this, in near-field radius over distance, stand well above their rounding. */
const NOISY_BELOW = 0.1;
const CHUNK_FLOATS = 2 ** 18;

interface Plan extends ClusterTree {
  readonly matrix: BlockMatrix;
  readonly tolerance: Tolerance;
  /** For each slot, its place in the tree's order and its unknown. */
  readonly places: Int32Array;
  readonly unknowns: Int32Array;
  readonly groupStarts: Int32Array;
  readonly items: readonly { owner: Cluster; lower: boolean; groups: readonly number[] }[];
}

/** The unknowns of one group in one cluster. */
interface Patch {
  readonly cluster: Cluster;
  readonly slot: number;
  readonly unknowns: Int32Array;
  readonly box: Box;
  readonly nearFieldRadius: number;
  halves?: Patch[];
}

function firstAtLeast(sorted: Int32Array, low: number, high: number, value: number): number {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** What the cluster holds of the slots from `low` up to `high`: one patch, or none. */
function patchIn(plan: Plan, cluster: Cluster, low: number, high: number): Patch[] {
  const slot = firstAtLeast(plan.places, low, high, cluster.start);
  const unknowns = plan.unknowns.subarray(slot, firstAtLeast(plan.places, slot, high, cluster.end));
  if (unknowns.length === 0) return [];
  const nearFieldRadius = unknowns.reduce((most, unknown) => Math.max(most, plan.matrix.nearFieldRadii[unknown]), 0);
  return [{ cluster, slot, unknowns, nearFieldRadius, box: boxAround(plan.matrix.shape.points, unknowns) }];
}

function halvesOf(plan: Plan, patch: Patch): Patch[] | undefined {
  if (patch.unknowns.length <= SMALL) return undefined;
  const end = patch.slot + patch.unknowns.length;
  return (patch.halves ??= patch.cluster.children?.flatMap((child) => patchIn(plan, child, patch.slot, end)));
}

class ChunkWriter {
  readonly chunks: Chunk[] = [];
  private blocks: number[] = [];
  /** Where a chunk is collected. It grows to hold the largest block. */
  private draft: Float32Array;
  private used = 0;

  constructor(
    private readonly scratch: Scratch,
    private readonly place: Pick<Chunk, "owner" | "lower">,
  ) {
    this.draft = scratch.floatsAt(scratch.reserve(CHUNK_FLOATS), CHUNK_FLOATS);
  }

  addDense(rows: Patch, columns: Patch, entries: Float32Array): void {
    this.add(rows, columns, 0, [entries]);
  }

  addLowRank(rows: Patch, columns: Patch, { rank, u, v }: LowRank): void {
    const [m, n] = [padded(rows.unknowns.length), padded(columns.unknowns.length)];
    if (rank > 0)
      this.add(rows, columns, rank, [this.scratch.floatsAt(u, m * rank), this.scratch.floatsAt(v, n * rank)]);
  }

  flush(): void {
    if (this.used === 0) return;
    this.chunks.push({
      ...this.place,
      blocks: sharedIntegers(this.blocks),
      values: sharedFloats(this.draft.subarray(0, this.used)),
    });
    [this.blocks, this.used] = [[], 0];
  }

  private add(rows: Patch, columns: Patch, rank: number, pieces: Float32Array[]): void {
    const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
    if (this.used + size > CHUNK_FLOATS) this.flush();
    if (size > this.draft.length) this.draft = new Float32Array(size);
    this.blocks.push(rows.slot, columns.slot, rows.unknowns.length, columns.unknowns.length, rank);
    for (const piece of pieces) {
      this.draft.set(piece, this.used);
      this.used += piece.length;
    }
  }
}

/** A far entry may be a difference of much larger terms, and keeps their rounding. They fall off as 1 / distance. */
function toleranceFor({ tolerance }: Plan, rows: Patch, columns: Patch): Tolerance {
  const apart = gapBetween(rows.box, columns.box) + (diagonalOf(rows.box) + diagonalOf(columns.box)) / 2;
  const closeness = Math.max(rows.nearFieldRadius, columns.nearFieldRadius) / apart;
  if (closeness > NOISY_BELOW) return tolerance;
  return { ...tolerance, noise: ROUNDING * closeness * Math.sqrt(rows.unknowns.length * columns.unknowns.length) };
}

function addByEntries(
  thread: Thread,
  plan: Plan,
  rows: Patch,
  columns: Patch,
  isFarField: boolean,
  out: ChunkWriter,
): void {
  thread.scratch.scope(() => {
    const entries = openBlock(thread, plan.matrix, rows.unknowns, columns.unknowns, isFarField).entries();
    const whole = { ...entries, rows: entries.columnStep };
    const worthTrying = rows.cluster !== columns.cluster;
    const lowRank =
      worthTrying &&
      compressEntries(
        thread,
        { ...copy(whole, scratchLike(thread, whole)), rows: entries.rows },
        toleranceFor(plan, rows, columns),
      );
    if (lowRank) out.addLowRank(rows, columns, lowRank);
    else out.addDense(rows, columns, thread.scratch.floatsAt(4 * entries.offset, whole.rows * whole.columns));
  });
}

function addByCrosses(thread: Thread, plan: Plan, rows: Patch, columns: Patch, out: ChunkWriter): boolean {
  return thread.scratch.scope(() => {
    const block = openBlock(thread, plan.matrix, rows.unknowns, columns.unknowns, true);
    const lowRank = compressByCrosses(
      thread,
      block,
      rows.unknowns.length,
      columns.unknowns.length,
      toleranceFor(plan, rows, columns),
    );
    if (lowRank) out.addLowRank(rows, columns, lowRank);
    return lowRank !== undefined;
  });
}

function addBlock(thread: Thread, plan: Plan, rows: Patch, columns: Patch, out: ChunkWriter): void {
  const gap = gapBetween(rows.box, columns.box);
  const isFarField = gap > Math.min(rows.nearFieldRadius, columns.nearFieldRadius);
  const separated = isFarField && Math.min(diagonalOf(rows.box), diagonalOf(columns.box)) <= SEPARATION * gap;
  const few = rows.unknowns.length * columns.unknowns.length <= FEW_ENTRIES;
  if (separated && !few && addByCrosses(thread, plan, rows, columns, out)) return;
  const [rowHalves, columnHalves] = [halvesOf(plan, rows), halvesOf(plan, columns)];
  if ((separated && few) || !(rowHalves ?? columnHalves))
    return addByEntries(thread, plan, rows, columns, isFarField, out);
  for (const half of rowHalves ?? [rows])
    for (const other of columnHalves ?? [columns]) addBlock(thread, plan, half, other, out);
}

export function assemblyJob(thread: Thread, plan: Plan, index: number): Chunk[] {
  const { owner, lower, groups } = plan.items[index];
  const { couplings, symmetric } = plan.matrix.shape;
  const [first, second] = owner.children ?? [owner, owner];
  const patchOf = (cluster: Cluster, group: number): Patch[] =>
    patchIn(plan, cluster, plan.groupStarts[group], plan.groupStarts[group + 1]);
  const columnPatches: Patch[][] = [];
  return thread.scratch.scope(() => {
    const out = new ChunkWriter(thread.scratch, { owner: owner.id, lower });
    for (const group of groups) {
      for (const rows of patchOf(lower ? second : first, group)) {
        for (const other of couplings[group]) {
          if (symmetric && first === second && other > group) continue;
          for (const columns of (columnPatches[other] ??= patchOf(lower ? first : second, other)))
            addBlock(thread, plan, rows, columns, out);
        }
      }
    }
    out.flush();
    return out.chunks;
  });
}

/** `tree` is over the matrix's points. */
export function assembleHMatrix(
  thread: Thread,
  matrix: BlockMatrix,
  tree: ClusterTree,
  tolerance: Tolerance,
  progress?: Progress,
): HMatrix {
  const { groups, couplings, symmetric } = matrix.shape;
  const { starts: groupStarts, items: places } = bucketed(
    tree.order.map((unknown) => groups[unknown]),
    couplings.length,
  );
  const slots = inverseOrder(places);
  const everyGroup = [...couplings.keys()];
  const items = allClusters(tree.root).flatMap((owner) => {
    // The few largest blocks are shared out by rows, so that many threads find work.
    const parts = owner.id < 8 ? Math.min(8, everyGroup.length) : 1;
    const lists = Array.from({ length: parts }, (_, k) => everyGroup.filter((group) => group % parts === k));
    return (owner.children && !symmetric ? [false, true] : [false]).flatMap((lower) =>
      lists.map((list) => ({ owner, lower, groups: list })),
    );
  });
  const unknowns = sharedIntegers(places.map((place) => tree.order[place]));
  const plan = { ...tree, matrix, tolerance, places: sharedIntegers(places), unknowns, groupStarts, items };
  // Every level of the tree costs about the same, and has twice the items of the one above.
  const byLevel = (fraction: number): void =>
    progress?.(Math.log1p((fraction * items.length) / 32) / Math.log1p(items.length / 32));
  return { ...tree, symmetric, slots, chunks: forEach(thread, assemblyJob, plan, items.length, byLevel).flat() };
}

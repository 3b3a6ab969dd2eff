// The part of each interaction that comes from near pairs of panels. It is integrated once, and kept as a sparse matrix.
import { boxAround, clustersDownTo, clusterTree, gapBetween, type Box, type Cluster } from "../../../linalg/cluster.js";
import { rowOfEntries, SparseRows, symmetrized, type Sparse } from "../../../linalg/sparse.js";
import { bucketed } from "../../../math/groups.js";
import { forEach, type Progress } from "../../../parallel/team.js";
import type { Thread } from "../../../parallel/thread.js";
import type { Space } from "../space.js";
import type { System } from "../system.js";
import { CENTRE, gatherPanels, NEAR_RADIUS_SQUARED, RECORD_FLOATS, SHAPE_FLOATS, type Panels } from "./panels.js";

/** An inner panel's index, S, and D for each of its corners. */
const PAIR_WORDS = 5;

/** For each outer panel, the integrals with the inner panels near it. */
type NearPairs = { inner: Int32Array; values: Float32Array; start: Int32Array; end: Int32Array };

interface Neighbourhood {
  readonly members: Int32Array;
  readonly box: Box;
  readonly nearFieldRadius: number;
  readonly children?: readonly Neighbourhood[];
}

function neighbourhoods({ records }: Panels, leafSize: number): { root: Neighbourhood; leaves: Neighbourhood[] } {
  const centres = records.subarray(CENTRE);
  const { order, root } = clusterTree(centres, leafSize, RECORD_FLOATS);
  const describe = (cluster: Cluster): Neighbourhood => {
    const members = order.subarray(cluster.start, cluster.end);
    const square = members.reduce(
      (most, panel) => Math.max(most, records[RECORD_FLOATS * panel + NEAR_RADIUS_SQUARED]),
      0,
    );
    // A little more than the kernel's own test, which rounds differently.
    const nearFieldRadius = 1.001 * Math.sqrt(square);
    return {
      members,
      nearFieldRadius,
      box: boxAround(centres, members, RECORD_FLOATS),
      children: cluster.children?.map(describe),
    };
  };
  return { root: describe(root), leaves: clustersDownTo(root, () => false).map(describe) };
}

function collectCandidates(outer: Neighbourhood, inner: Neighbourhood, found: number[]): number[] {
  if (gapBetween(outer.box, inner.box) > Math.max(outer.nearFieldRadius, inner.nearFieldRadius)) return found;
  if (inner.children) for (const child of inner.children) collectCandidates(outer, child, found);
  else for (const panel of inner.members) found.push(panel);
  return found;
}

function nearPairs({ kernels, scratch }: Thread, outer: Panels, inner: Panels, fineness: number): NearPairs {
  const [start, end] = [new Int32Array(outer.count), new Int32Array(outer.count)];
  const innerRoot = neighbourhoods(inner, 8).root;
  let words = new Int32Array(1024);
  let used = 0;
  for (const leaf of neighbourhoods(outer, 32).leaves) {
    const candidates = collectCandidates(leaf, innerRoot, []);
    scratch.scope(() => {
      const stage = (from: Float32Array, floatsEach: number, indices: ArrayLike<number>): number => {
        const pointer = scratch.reserve(floatsEach * indices.length);
        gatherPanels(from, floatsEach, indices, scratch.floatsAt(pointer, floatsEach * indices.length));
        return pointer;
      };
      const count = candidates.length;
      const [records, shapes] = [
        stage(inner.records, RECORD_FLOATS, candidates),
        stage(inner.shapes, SHAPE_FLOATS, candidates),
      ];
      const [ownRecords, ownShapes] = [
        stage(outer.records, RECORD_FLOATS, leaf.members),
        stage(outer.shapes, SHAPE_FLOATS, leaf.members),
      ];
      const [out, work] = [scratch.reserve(PAIR_WORDS * count), scratch.reserve(1024 + 24 * count)];
      leaf.members.forEach((panel, k) => {
        // prettier-ignore
        const size = PAIR_WORDS * kernels.nearIntegrals(outer.kind, ownRecords + 4 * RECORD_FLOATS * k,
          ownShapes + 4 * SHAPE_FLOATS * k, inner.kind, records, shapes, count, fineness, k > 0, out, work);
        if (used + size > words.length) {
          const larger = new Int32Array(2 * (used + size));
          larger.set(words);
          words = larger;
        }
        for (let at = out / 4; at < out / 4 + size; at += PAIR_WORDS)
          scratch.integers[at] = candidates[scratch.integers[at]];
        words.set(scratch.integers.subarray(out / 4, out / 4 + size), used);
        [start[panel], end[panel]] = [used, (used += size)];
      });
    });
  }
  return { inner: words, values: new Float32Array(words.buffer), start, end };
}

/** Sums the pairs into the functions on them. Rows are the first space's functions, and columns the system's unknowns. */
function sumIntoFunctions({ inner, values, start, end }: NearPairs, first: Space, second: Space): Sparse {
  const curls = first.layer !== "charge";
  const dipoles = !curls && second.layer !== "charge";
  const rowWeights = curls ? first.curls : first.weights;
  // The second space's pieces, panel by panel.
  const { starts, items } = bucketed(second.panelOf, second.panels.count);
  const owners = rowOfEntries(second.starts);
  const functionOf = items.map((piece) => owners[piece]);
  const source = curls ? second.curls : second.weights;
  const weights = new Float32Array(source.length).map((_, k) => source[3 * items[Math.floor(k / 3)] + (k % 3)]);
  const sparse = new SparseRows(second.unknowns.length);
  for (let row = 0; row < first.unknowns.length; row++) {
    for (let piece = first.starts[row]; piece < first.starts[row + 1]; piece++) {
      const panel = first.panelOf[piece];
      const u = rowWeights[3 * piece], v = rowWeights[3 * piece + 1], w = rowWeights[3 * piece + 2]; // prettier-ignore
      for (let pair = start[panel], last = end[panel]; pair < last; pair += PAIR_WORDS) {
        const single = curls ? -values[pair + 1] : values[pair + 1];
        const x = u * (dipoles ? values[pair + 2] : single);
        const y = dipoles ? u * values[pair + 3] : v * single;
        const z = dipoles ? u * values[pair + 4] : w * single;
        for (let k = starts[inner[pair]], stop = starts[inner[pair] + 1]; k < stop; k++) {
          sparse.add(functionOf[k], x * weights[3 * k] + y * weights[3 * k + 1] + z * weights[3 * k + 2]);
        }
      }
    }
    sparse.endRow();
  }
  const near = first === second ? symmetrized(sparse.finish()) : sparse.finish();
  const { columns } = near;
  for (let k = 0; k < columns.length; k++) columns[k] = second.unknowns[columns[k]];
  return near;
}

export function nearJob(
  thread: Thread,
  { batches, fineness }: { batches: [Space, Space][][]; fineness: number },
  index: number,
): Sparse[] {
  const [[outer, inner]] = batches[index];
  const pairs = nearPairs(thread, outer.panels, inner.panels, fineness);
  return batches[index].map(([first, second]) => sumIntoFunctions(pairs, first, second));
}

/** One matrix for each of the system's interactions. Those on the same two sets of panels share their integrals. */
export function nearMatrices(
  thread: Thread,
  { spaces, interactions }: System,
  fineness: number,
  progress?: Progress,
): Sparse[] {
  const numbers = new Map(spaces.map(({ panels }, index) => [panels, index]));
  const byPanels = new Map<string, number[]>();
  interactions.forEach(({ first, second }, index) => {
    const key = `${numbers.get(spaces[first].panels)} ${numbers.get(spaces[second].panels)}`;
    byPanels.getOrInsert(key, []).push(index);
  });
  const pairOf = (index: number): [Space, Space] => [
    spaces[interactions[index].first],
    spaces[interactions[index].second],
  ];
  const cost = ([index]: number[]): number => {
    const [{ panels: outer }, { panels: inner }] = pairOf(index);
    return Math.min(outer.count, inner.count) * (outer === inner ? 3 : 1);
  };
  const batches = [...byPanels.values()].sort((a, b) => cost(b) - cost(a));
  const results = forEach(
    thread,
    nearJob,
    { batches: batches.map((batch) => batch.map(pairOf)), fineness },
    batches.length,
    progress,
  );
  const matrices = new Array<Sparse>(interactions.length);
  batches.forEach((batch, b) => batch.forEach((index, k) => (matrices[index] = results[b][k])));
  return matrices;
}

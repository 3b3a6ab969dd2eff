import { pickPoints } from "../geometry/bounds.js";
import { distance, pointAt } from "../geometry/vector.js";
import { applyBlocks } from "../inverse/blocks.js";
import { eachTile, type Gain } from "../inverse/gain.js";
import { DEFAULT_SNR } from "../inverse/index.js";
import type { Weights } from "../inverse/linear.js";
import { sloretaWeights } from "../inverse/methods/sloreta.js";
import { makeWhitener } from "../inverse/whitener.js";
import { column, identityRows, inner, product } from "../math/rows.js";
import { evenSample } from "../math/sampling.js";
import { sourceCount } from "../model/sources.js";
import { checkpoint, type Task } from "../task.js";
import { ballTree, membersOf, nearestSubspace, type Subspaces } from "./subspaces.js";

const STAGE = "Localising one model's data with the other";
/** Sources between two reports of progress. */
const STEP = 512;

/** F L_k B_k is orthonormal, and sLORETA's score is the length of the filtered data's projection on it. */
async function subspacesOf(gain: Gain, { filter, blocks }: Weights, task: Task): Promise<Subspaces> {
  const rank = filter.length;
  const bases = new Float64Array(3 * rank * sourceCount(gain));
  await eachTile(gain, STAGE, task, (tile, first, end) => {
    product(filter, tile).forEach((row, i) => {
      const values = applyBlocks(blocks.subarray(9 * first, 9 * end), row);
      for (let j = 0; j < values.length; j++) bases[3 * (rank * (first + ((j / 3) | 0)) + i) + (j % 3)] = values[j];
    });
  });
  return { bases, rank };
}

/**
 * For each source, in metres: how far from it sLORETA peaks when the potentials come from `truth` and the inverse from
 * `assumed`. It is the mean over dipoles along x, y and z, without noise. NaN for a source that `truth` cannot see.
 * With more than `most` sources, so many are tried, evenly spread, and the rest are NaN. Peaks may fall on any.
 */
export async function localisationShifts(
  truth: Gain,
  assumed: Gain,
  task: Task,
  most = Infinity,
): Promise<Float64Array> {
  const { positions } = truth.sources;
  const [count, electrodes] = [sourceCount(truth), truth.rows.length];
  const whitener = makeWhitener(identityRows(electrodes), { removed: [new Float64Array(electrodes).fill(1)] });
  const silent = { ...task, progress: () => undefined };
  const weights = await sloretaWeights(assumed, whitener, DEFAULT_SNR, silent);
  const subspaces = await subspacesOf(assumed, weights, silent);
  const tree = ballTree(subspaces, positions, [...Array(count).keys()]);
  // Neighbours in turn search the same part of the tree, which then stays in the processor's cache.
  const members = membersOf(tree);
  const order = evenSample(count, most).map((k) => members[k]);
  const shifts = new Float64Array(count).fill(NaN);
  for (let first = 0; first < order.length; first += STEP) {
    await checkpoint(task, STAGE, first / order.length);
    const chosen = order.slice(first, first + STEP);
    const filtered = product(
      weights.filter,
      truth.rows.map((row) => pickPoints(row, chosen)),
    );
    chosen.forEach((source, k) => {
      const distances = [0, 1, 2].flatMap((axis) => {
        const data = column(filtered, 3 * k + axis);
        const length = Math.sqrt(inner(data, data));
        if (length === 0) return [];
        for (let i = 0; i < data.length; i++) data[i] /= length;
        return distance(pointAt(positions, nearestSubspace(subspaces, tree, data, source)), pointAt(positions, source));
      });
      shifts[source] = distances.reduce((sum, each) => sum + each, 0) / distances.length;
    });
  }
  return shifts;
}

import { distance, pointAt } from "../geometry/vector.js";
import { applyBlocks } from "../inverse/blocks.js";
import { eachTile, gainColumns, sourceCount, type Gain } from "../inverse/gain.js";
import { makeInverse, type Inverse } from "../inverse/operator.js";
import { makeWhitener } from "../inverse/whitener.js";
import { column, identityRows, inner, product, scaled } from "../signal/rows.js";
import { checkpoint, type Task } from "../task.js";
import { ballTree, nearestSubspace, type Subspaces } from "./subspaces.js";

const STAGE = "Localising one model's data with the other";
/** Sources between two reports of progress. */
const STEP = 512;

/** F L_k B_k is orthonormal, and sLORETA's score is the length of the filtered data's projection on it. */
async function subspacesOf({ gain, filter, blocks }: Inverse, task: Task): Promise<Subspaces> {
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
 */
export async function localisationShifts(truth: Gain, assumed: Gain, task: Task): Promise<Float64Array> {
  const { positions } = truth.sources;
  const [count, electrodes] = [sourceCount(truth), truth.rows.length];
  const whitener = makeWhitener(identityRows(electrodes), { removed: [new Float64Array(electrodes).fill(1)] });
  const silent = { ...task, progress: () => undefined };
  const inverse = await makeInverse(assumed, whitener, { method: "sloreta" }, silent);
  const subspaces = await subspacesOf(inverse, silent);
  const tree = ballTree(subspaces, positions, [...Array(count).keys()]);
  const shifts = new Float64Array(count);
  for (let first = 0; first < count; first += STEP) {
    await checkpoint(task, STAGE, first / count);
    const end = Math.min(count, first + STEP);
    const filtered = product(inverse.filter, gainColumns(truth, first, end));
    for (let source = first; source < end; source++) {
      const distances = [0, 1, 2].flatMap((axis) => {
        const data = column(filtered, 3 * (source - first) + axis);
        const length = Math.sqrt(inner(data, data));
        if (length === 0) return [];
        const peak = nearestSubspace(subspaces, tree, scaled(data, 1 / length), source);
        return distance(pointAt(positions, peak), pointAt(positions, source));
      });
      shifts[source] = distances.reduce((sum, each) => sum + each, 0) / distances.length;
    }
  }
  return shifts;
}

import { InputError } from "../errors.js";
import { IDENTITY_AFFINE, type Affine } from "../geometry/affine.js";
import { pointAt } from "../geometry/vector.js";
import { fitSimilarity, missesOf, type PointPair } from "../head/montage/similarity.js";
import { median } from "../math/statistics.js";
import { matchLabels } from "../model/names/labels.js";
import type { Task } from "../task.js";
import { inMm } from "../units.js";
import { counted, listed } from "../words.js";

/** A leadfield's electrodes. */
export interface Named {
  /** For messages. */
  readonly label: string;
  readonly names: readonly string[];
  readonly electrodePositions?: Float64Array;
}

/** With fewer, a source's three columns span most of what the electrodes can show, wherever it is. */
const FEW = 8;
/** In metres. Two placings of one cap on one head differ by less. */
const ELSEWHERE = 0.015;

function matchedRows(reference: Named, other: Named): [number, number][] {
  const forth = matchLabels(reference.names, other.names);
  const back = matchLabels(other.names, reference.names);
  return forth.flatMap((match, row): [number, number][] => (back[match] === row ? [[row, match]] : []));
}

function matchedPlaces(reference: Named, other: Named): PointPair[] {
  const [to, from] = [reference.electrodePositions, other.electrodePositions];
  if (!to || !from) return [];
  return matchedRows(reference, other).map(([here, there]) => ({ to: pointAt(to, here), from: pointAt(from, there) }));
}

/** The median distance between electrodes of one name, once `motion` has moved the other's. NaN without positions. */
export function electrodeGap(reference: Named, other: Named, motion: Affine = IDENTITY_AFFINE): number {
  const pairs = matchedPlaces(reference, other);
  return pairs.length > 0 ? median(missesOf(pairs, motion)) : NaN;
}

/** Whether the electrodes lie far apart, and a rigid motion would bring them together. */
export function isInAnotherFrame(reference: Named, other: Named): boolean {
  const [pairs, gap] = [matchedPlaces(reference, other), electrodeGap(reference, other)];
  if (pairs.length < FEW || gap <= ELSEWHERE) return false;
  return median(missesOf(pairs, fitSimilarity(pairs, { scaled: false, mirrored: false }))) < gap / 2;
}

/** The row in each of every electrode that both have, in the reference's order. */
export function commonElectrodes(reference: Named, other: Named, task: Task): [number, number][] {
  const rows = matchedRows(reference, other);
  if (rows.length < 2)
    throw new InputError({
      file: other.label,
      cause:
        `Its electrodes (${listed(other.names, 3)}) have ${counted(rows.length, "name")} in common with those of ` +
        `${reference.label} (${listed(reference.names, 3)}).`,
      remedy: "Electrodes are matched by name, so give both the same names.",
    });
  const alone = [reference, other].flatMap(({ label, names }, side) => {
    const taken = new Set(rows.map((pair) => pair[side]));
    const left = names.filter((_, row) => !taken.has(row));
    return left.length > 0 ? `Only ${label} has ${listed(left, 10)}.` : [];
  });
  if (alone.length > 0)
    task.warn(`${alone.join(" ")} The other ${rows.length} are compared, on their own average reference.`);
  if (rows.length < FEW)
    task.warn(`${other.label}: With ${counted(rows.length, "electrode")}, the shift in localisation says little.`);
  const gap = electrodeGap(reference, other);
  if (gap > ELSEWHERE)
    task.warn(
      `${other.label}: Its electrodes are ${inMm(gap)} from those of ${reference.label}, at the median. ` +
        "Check that both are in one frame.",
    );
  return rows;
}

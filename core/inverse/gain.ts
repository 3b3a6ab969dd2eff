import { pickPoints } from "../geometry/bounds.js";
import { dot, pointAt, type Vec3 } from "../geometry/vector.js";
import { times, zeroRows, type Rows } from "../math/rows.js";
import type { Leadfield } from "../model/leadfield.js";
import { sourceCount, type SourceSpace } from "../model/sources.js";
import { checkpoint, type Task } from "../task.js";

/** The part of a leadfield that an inverse uses. */
export interface Gain {
  readonly sources: SourceSpace;
  /** Columns for each source: 3 for a free orientation, 1 for one fixed along its normal. */
  readonly width: 1 | 3;
  /** One for each electrode in use, in V/(A·m). The whitener removes their reference. */
  readonly rows: Rows;
}

/** Sources in one tile: few enough for its rows to stay in the processor's cache. */
const TILE = 128;
const TILES_PER_CHECKPOINT = 32;

/** The rows of these electrodes. With free orientations they share the leadfield's memory. */
export function selectGain(leadfield: Leadfield, electrodes: readonly number[], orientation: "free" | "fixed"): Gain {
  const { sources, gain } = leadfield;
  const { length } = sources.positions;
  const rows = electrodes.map((e) => gain.subarray(e * length, (e + 1) * length));
  if (orientation === "free") return { sources, width: 3, rows };
  const { normals } = sources;
  if (!normals) throw new RangeError("Fixed orientations need sources with normals.");
  const along = zeroRows(rows.length, length / 3);
  rows.forEach((row, e) => {
    for (let i = 0; i < length; i++) along[e][(i / 3) | 0] += row[i] * normals[i];
  });
  return { sources, width: 1, rows: along };
}

/** `chosen` is in rising order. */
export function pickSources(gain: Gain, chosen: readonly number[]): Gain {
  if (chosen.length === sourceCount(gain)) return gain;
  const { positions, normals } = gain.sources;
  return {
    sources: { positions: pickPoints(positions, chosen), normals: normals && pickPoints(normals, chosen) },
    width: gain.width,
    rows: gain.rows.map((row) => pickPoints(row, chosen, gain.width)),
  };
}

/** The columns of sources `first` to `end - 1`. */
export function gainColumns({ rows, width }: Gain, first: number, end = first + 1): Rows {
  return rows.map((row) => row.subarray(first * width, end * width));
}

/** The potentials of a dipole at one source, or of its part along the normal if the orientation is fixed. */
export function dipolePotentials(gain: Gain, source: number, moment: Vec3): Float64Array {
  const normals = gain.width === 1 && gain.sources.normals;
  return times(
    gainColumns(gain, source),
    Float64Array.from(normals ? [dot(pointAt(normals, source), moment)] : moment),
  );
}

/** Visits the gain a few sources at a time, so that no product of its full size is ever held. */
export async function eachTile(
  gain: Gain,
  stage: string,
  task: Task,
  visit: (tile: Rows, first: number, end: number) => void,
): Promise<void> {
  const count = sourceCount(gain);
  for (let first = 0; first < count; first += TILE) {
    if ((first / TILE + 1) % TILES_PER_CHECKPOINT === 0) await checkpoint(task, stage, first / count);
    const end = Math.min(count, first + TILE);
    visit(gainColumns(gain, first, end), first, end);
  }
}

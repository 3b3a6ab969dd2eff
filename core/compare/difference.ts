import { InputError } from "../errors.js";
import { rowsIn, type Rows } from "../math/rows.js";
import type { Leadfield } from "../model/leadfield.js";
import { averageReference } from "../model/reference.js";
import type { Task } from "../task.js";
import { counted } from "../words.js";
import { commonElectrodes, type Named } from "./electrodes.js";
import { localisationShifts } from "./shift.js";
import { differentSources, sameSources } from "./sources.js";
import { summarise } from "./summary.js";

/** A value for each source, over its three columns, of a leadfield A against a reference B. NaN where either is zero. */
export interface Measures {
  /** |A/|A| − B/|B||, from 0 to 2. */
  readonly rdm: Float64Array;
  /** |A| / |B| */
  readonly magnitude: Float64Array;
  /** |A − B| / |B| */
  readonly error: Float64Array;
  /** In metres, when B's potentials are localised with A. It needs the sources' positions. */
  readonly shift?: Float64Array;
}

export interface Difference extends Measures {
  /** Those that both have, by the reference's names. */
  readonly electrodes: readonly string[];
}

export interface NamedGain extends Named {
  /** Laid out as `Leadfield.gain`, on any reference. */
  readonly gain: Float64Array;
}

/** Beyond these, two models of one head do not differ, and a slip of order or unit is the likelier cause. */
const SUSPECT = { rdm: 0.7, magnitude: 20 };

function onOwnAverage({ gain, names }: NamedGain, chosen: readonly number[]): Rows {
  const rows = rowsIn(gain, names.length);
  return averageReference(chosen.map((row) => rows[row].slice()));
}

/** For each source, the length of p·A − q·B. */
function lengths(a: Rows, b: Rows, p: Float64Array, q: Float64Array): Float64Array {
  const squares = new Float64Array(p.length);
  a.forEach((first, e) => {
    const second = b[e];
    for (let source = 0, at = 0; source < p.length; source++)
      for (let axis = 0; axis < 3; axis++, at++)
        squares[source] += (p[source] * first[at] - q[source] * second[at]) ** 2;
  });
  return squares.map(Math.sqrt);
}

function measure(a: Rows, b: Rows): Measures {
  const zeros = new Float64Array(a[0].length / 3);
  const ones = zeros.map(() => 1);
  const [perA, perB] = [lengths(a, b, ones, zeros), lengths(a, b, zeros, ones)].map((sizes) =>
    sizes.map((size) => (size > 0 ? 1 / size : NaN)),
  );
  const perBoth = perB.map((value, source) => (Number.isNaN(perA[source]) ? NaN : value));
  return {
    rdm: lengths(a, b, perA, perB),
    magnitude: perB.map((value, source) => value / perA[source]),
    error: lengths(a, b, perBoth, perBoth),
  };
}

function checkPlausible({ rdm, magnitude }: Measures, reference: string, other: string, task: Task): void {
  const silent = rdm.filter(Number.isNaN).length;
  if (silent === rdm.length) {
    const cause = `No source has a gain both here and in ${reference}.`;
    throw new InputError({ file: other, cause, remedy: "Check that neither file holds only zeros." });
  }
  if (silent > 0)
    task.warn(
      `${other}: ${counted(silent, "source has", "sources have")} no gain here or in ${reference}, and no values.`,
    );
  if (summarise(rdm).median > SUSPECT.rdm)
    task.warn(
      `${other}: Its patterns are unlike those of ${reference}. Check the order of rows and sources, the frame and the sign.`,
    );
  const ratio = summarise(magnitude).median;
  if (Math.max(ratio, 1 / ratio) > SUSPECT.magnitude)
    task.warn(
      `${other}: It is ${Number(ratio.toPrecision(3))} times as large as ${reference}. Check that both are in V/(A·m).`,
    );
}

/** Both have the same sources in the same order. `rows` pairs their electrodes. */
export async function compareGains(
  reference: NamedGain,
  other: NamedGain,
  {
    rows,
    positions,
    mostShifts,
  }: { rows: readonly (readonly [number, number])[]; positions?: Float64Array; mostShifts?: number },
  task: Task,
): Promise<Difference> {
  const [b, a] = [reference, other].map((each, side) =>
    onOwnAverage(
      each,
      rows.map((pair) => pair[side]),
    ),
  );
  const measures = measure(a, b);
  checkPlausible(measures, reference.label, other.label, task);
  const sources = positions && { positions };
  const shift =
    sources &&
    (await localisationShifts({ sources, width: 3, rows: b }, { sources, width: 3, rows: a }, task, mostShifts));
  return {
    ...measures,
    shift: shift?.map((value, source) => (Number.isNaN(measures.rdm[source]) ? NaN : value)),
    electrodes: rows.map(([row]) => reference.names[row]),
  };
}

function namedGain(label: string, { electrodes, gain }: Leadfield): NamedGain {
  return { label, names: electrodes.map(({ name }) => name), gain };
}

/** Two leadfields of the same sources. Electrodes are matched by name. */
export function compareLeadfields(reference: Leadfield, other: Leadfield, task: Task): Promise<Difference> {
  const [first, second] = [namedGain("the first model", reference), namedGain("the second model", other)];
  const { positions } = reference.sources;
  if (!sameSources(positions, other.sources.positions))
    throw new InputError({
      file: second.label,
      cause: differentSources(other.sources.positions, positions, first.label),
      remedy: "Give both the same sources.",
    });
  return compareGains(first, second, { rows: commonElectrodes(first, second, task), positions }, task);
}

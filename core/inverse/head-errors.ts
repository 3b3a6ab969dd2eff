import type { Leadfield } from "../forward/leadfield.js";
import { add, cross, normalize, pointAt, scale, subtract, type Vec3 } from "../geometry/vector.js";
import type { Conductivity } from "../head/head.js";
import type { Model } from "../head/model.js";
import { skullTissues } from "../head/roles.js";
import { addTo, inner, scaled, times, type Rows } from "../math/rows.js";
import { evenSample, normals, seededRandom } from "../math/sampling.js";
import { scalpSpline, sphereCentre } from "../signal/scalp-map.js";
import { averageReference } from "../signal/wiring.js";
import type { Task } from "../task.js";
import { matrixOf } from "../geometry/matrix3.js";
import { dipoleAt, type Pattern } from "./estimate.js";
import { gainColumns, pickValues, selectGain, sourceCount, type Gain } from "./gain.js";
import { nearestPoints } from "../geometry/neighbours.js";
import type { Inverse } from "./operator.js";

export type Solve = (model: Model, task: Task) => Promise<Leadfield>;

/** The true skull conducts between 1/this and this times as well as the model's, 95 times in 100. */
export const SKULL_FACTOR = 2;
/** Standard deviations in metres, along each direction on the scalp: of the whole cap's slip, and of each electrode. */
export const ELECTRODE_ERRORS = {
  measured: { cap: 0.002, each: 0.002 },
  template: { cap: 0.005, each: 0.005 },
} as const;
const SKULL_SOURCES = 4000;

/** The leadfield of some of a model's sources, with a skull that conducts `SKULL_FACTOR` times better. */
export interface OtherSkull {
  readonly chosen: readonly number[];
  readonly leadfield: Leadfield;
}

function better(conductivity: Conductivity): Conductivity {
  switch (conductivity.kind) {
    case "insulator":
      return conductivity;
    case "isotropic":
      return { ...conductivity, value: SKULL_FACTOR * conductivity.value };
    case "tensor":
      return { ...conductivity, tensor: matrixOf((i, j) => SKULL_FACTOR * conductivity.tensor[i][j]) };
    case "shell":
      return {
        ...conductivity,
        radial: SKULL_FACTOR * conductivity.radial,
        tangential: SKULL_FACTOR * conductivity.tangential,
      };
  }
}

/** Undefined for a head without a skull. It does not depend on the recording, so it is cached as the leadfield is. */
export async function solveOtherSkull(model: Model, solve: Solve, task: Task): Promise<OtherSkull | undefined> {
  const skull = skullTissues(model.head);
  if (skull.length === 0) return undefined;
  const tissues = model.head.tissues.map((tissue, t) =>
    skull.includes(t) ? { ...tissue, conductivity: better(tissue.conductivity) } : tissue,
  );
  const chosen = evenSample(sourceCount(model), SKULL_SOURCES);
  const sources = {
    positions: pickValues(model.sources.positions, chosen, 3),
    tissues: Int32Array.from(chosen, (source) => model.sources.tissues[source]),
    clearances: pickValues(model.sources.clearances, chosen, 1),
    expectedErrors: pickValues(model.sources.expectedErrors, chosen, 1),
  };
  const again: Task = {
    signal: task.signal,
    progress: (stage, fraction) => task.progress(`${stage} (another skull)`, fraction),
    warn: () => undefined,
    note: () => undefined,
  };
  return { chosen, leadfield: await solve({ ...model, head: { ...model.head, tissues }, sources }, again) };
}

/** How the head model may be wrong. */
export interface HeadErrors {
  readonly otherSkull?: OtherSkull;
  readonly electrodes: keyof typeof ELECTRODE_ERRORS;
}

/** The electrodes of a gain's rows. */
export interface Cap {
  /** Their rows in the whole leadfield. */
  readonly rows: readonly number[];
  readonly positions: readonly Vec3[];
  readonly implanted: readonly boolean[];
  readonly groups: Rows;
}

function referenced(map: Float64Array, cap: Cap): Float64Array {
  averageReference(
    Array.from(map, (_, i) => map.subarray(i, i + 1)),
    cap.groups,
  );
  return map;
}

function fieldOf(gain: Gain, source: number, moment: Vec3): Float64Array {
  const normal = gain.width === 1 && gain.sources.normals;
  const weights = normal ? [inner(normal.subarray(3 * source, 3 * source + 3), Float64Array.from(moment))] : moment;
  return times(gainColumns(gain, source), Float64Array.from(weights));
}

/** What the other skull changes in the shape of the field of the dipole, near a place, that explains some potentials. */
function skullEffect(
  inverse: Inverse,
  other: OtherSkull,
  near: Vec3,
  potentials: Float64Array,
  cap: Cap,
): Float64Array {
  const [{ index }] = nearestPoints(other.leadfield.sources.positions, near, 1);
  const { moment } = dipoleAt(inverse.gain, inverse.whitener.rows, other.chosen[index], potentials);
  const usual = referenced(fieldOf(inverse.gain, other.chosen[index], moment), cap);
  const changed = referenced(fieldOf(selectGain(other.leadfield, cap.rows, "free"), index, moment), cap);
  const effect = scaled(changed, inner(usual, usual) / inner(usual, changed) || 0);
  addTo(effect, usual, -1);
  return effect;
}

/**
 * Gives each variant of a pattern its own error in the skull's conductivity and in the electrodes' places. To first
 * order a wrong head and wrong potentials move the peak alike, so the potentials are changed and one inverse serves all.
 */
export function withHeadErrors(
  inverse: Inverse,
  { source, pattern, variants }: { source: number; pattern: Pattern; variants: readonly Pattern[] },
  cap: Cap,
  { otherSkull, electrodes }: HeadErrors,
): Pattern[] {
  const [potentials] = pattern;
  const place = pointAt(inverse.gain.sources.positions, source);
  const effect = otherSkull && skullEffect(inverse, otherSkull, place, potentials, cap);
  const onScalp = [...cap.positions.keys()].filter((e) => !cap.implanted[e]);
  const positions = onScalp.map((e) => cap.positions[e]);
  const centre = positions.length >= 4 ? sphereCentre(positions) : undefined;
  const { moment } = dipoleAt(inverse.gain, inverse.whitener.rows, source, potentials);
  const fitted = fieldOf(inverse.gain, source, moment);
  const field = centre && scalpSpline(positions, centre)(Float64Array.from(onScalp, (e) => fitted[e]));
  const offsets = positions.map((position) => subtract(position, centre ?? position));
  const unmoved = offsets.map((offset) => field?.(normalize(offset)) ?? 0);
  const random = seededRandom(2);
  const draw = (size: number): Vec3 => scale(pointAt(normals(random, 3), 0), size);

  return variants.map(([first, ...rest]) => {
    const error = effect ? scaled(effect, random.normal() / 1.96) : new Float64Array(first.length);
    const slip = draw(ELECTRODE_ERRORS[electrodes].cap);
    for (const [k, offset] of offsets.entries()) {
      const moved = add(add(offset, cross(slip, normalize(offset))), draw(ELECTRODE_ERRORS[electrodes].each));
      if (field) error[onScalp[k]] += field(normalize(moved)) - unmoved[k];
    }
    const changed = first.slice();
    addTo(changed, error, inner(first, potentials) < 0 ? 1 : -1);
    return [changed, ...rest];
  });
}

// What a wrong conductivity of the skull does to a field, from a second solution of the head.
import { pickPoints } from "../../geometry/bounds.js";
import { matrixOf } from "../../geometry/matrix3.js";
import { nearestPoints } from "../../geometry/neighbours.js";
import type { Vec3 } from "../../geometry/vector.js";
import { skullTissues } from "../../head/roles.js";
import { addTo, inner, scaled } from "../../math/rows.js";
import { evenSample } from "../../math/sampling.js";
import type { Conductivity } from "../../model/conductivity.js";
import type { Leadfield, Solve } from "../../model/leadfield.js";
import type { Model } from "../../model/model.js";
import { averageReference } from "../../model/reference.js";
import { sourceCount } from "../../model/sources.js";
import { quietTask, type Task } from "../../task.js";
import { dipoleAt } from "../estimate.js";
import { fieldOf, selectGain } from "../gain.js";
import type { Inverse } from "../operator.js";
import type { SensorArray } from "../sensor-array.js";

/** The other skull conducts this many times as well. */
const FACTOR = 2;
const MOST_SOURCES = 4000;

/** The leadfield of some of a model's sources, with the other skull. */
export interface OtherSkull {
  readonly chosen: readonly number[];
  readonly leadfield: Leadfield;
}

function better(conductivity: Conductivity): Conductivity {
  switch (conductivity.kind) {
    case "insulator":
      return conductivity;
    case "isotropic":
      return { ...conductivity, value: FACTOR * conductivity.value };
    case "tensor":
      return { ...conductivity, tensor: matrixOf((i, j) => FACTOR * conductivity.tensor[i][j]) };
    case "shell":
      return { ...conductivity, radial: FACTOR * conductivity.radial, tangential: FACTOR * conductivity.tangential };
  }
}

/** Undefined for a head without a skull. It does not depend on the recording, so it is cached as the leadfield is. */
export async function solveOtherSkull(model: Model, solve: Solve, task: Task): Promise<OtherSkull | undefined> {
  const skull = skullTissues(model.head);
  if (skull.length === 0) return undefined;
  const tissues = model.head.tissues.map((tissue, t) =>
    skull.includes(t) ? { ...tissue, conductivity: better(tissue.conductivity) } : tissue,
  );
  const chosen = evenSample(sourceCount(model), MOST_SOURCES);
  const sources = {
    positions: pickPoints(model.sources.positions, chosen),
    tissues: Int32Array.from(chosen, (source) => model.sources.tissues[source]),
    clearances: pickPoints(model.sources.clearances, chosen, 1),
    expectedErrors: pickPoints(model.sources.expectedErrors, chosen, 1),
  };
  const again: Task = {
    ...quietTask,
    signal: task.signal,
    progress: (stage, fraction) => task.progress(`${stage} (another skull)`, fraction),
  };
  return { chosen, leadfield: await solve({ ...model, head: { ...model.head, tissues }, sources }, again) };
}

function referenced(map: Float64Array, sensors: SensorArray): Float64Array {
  averageReference(
    Array.from(map, (_, i) => map.subarray(i, i + 1)),
    sensors.groups,
  );
  return map;
}

/**
 * For the dipole near a place that explains some potentials: how the shape of its field changes with the logarithm of
 * the skull's conductivity.
 */
export function skullEffect(
  inverse: Inverse,
  other: OtherSkull,
  near: Vec3,
  potentials: Float64Array,
  sensors: SensorArray,
): Float64Array {
  const [{ index }] = nearestPoints(other.leadfield.sources.positions, near, 1);
  const { moment } = dipoleAt(inverse.gain, inverse.whitener.rows, other.chosen[index], potentials);
  const usual = referenced(fieldOf(inverse.gain, other.chosen[index], moment), sensors);
  const changed = referenced(fieldOf(selectGain(other.leadfield, sensors.rows, "free"), index, moment), sensors);
  const effect = scaled(changed, inner(usual, usual) / inner(usual, changed) || 0);
  addTo(effect, usual, -1);
  return scaled(effect, 1 / Math.log(FACTOR));
}

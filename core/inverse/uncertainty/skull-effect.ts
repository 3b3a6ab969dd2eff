// What a wrong conductivity of the skull does to a field, from a second leadfield.
import { nearestPoints } from "../../geometry/neighbours.js";
import type { Vec3 } from "../../geometry/vector.js";
import { addTo, inner, rowsIn, scaled } from "../../math/rows.js";
import type { Leadfield } from "../../model/leadfield.js";
import { averageReference } from "../../model/reference.js";
import { dipolePotentials, selectGain } from "../gain.js";
import type { Inverse } from "../method.js";
import { dipoleAt } from "../peak.js";
import type { SensorArray } from "../sensor-array.js";

/** The leadfield of some of a model's sources, with another skull. */
export interface OtherSkull {
  /** That skull conducts this many times as well. */
  readonly ratio: number;
  readonly chosen: readonly number[];
  readonly leadfield: Leadfield;
}

function referenced(map: Float64Array, sensors: SensorArray): Float64Array {
  averageReference(rowsIn(map, map.length), sensors.groups);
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
  const usual = referenced(dipolePotentials(inverse.gain, other.chosen[index], moment), sensors);
  const changed = referenced(
    dipolePotentials(selectGain(other.leadfield, sensors.rows, "free"), index, moment),
    sensors,
  );
  const effect = scaled(changed, inner(usual, usual) / inner(usual, changed) || 0);
  addTo(effect, usual, -1);
  return scaled(effect, 1 / Math.log(other.ratio));
}

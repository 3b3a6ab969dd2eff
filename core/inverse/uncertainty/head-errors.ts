import { add, cross, dot, pointAt, scale, type Vec3 } from "../../geometry/vector.js";
import { addTo, inner, scaled } from "../../math/rows.js";
import { normals, seededRandom } from "../../math/sampling.js";
import { dipolePotentials } from "../gain.js";
import type { Inverse, Topography } from "../method.js";
import { dipoleAt } from "../peak.js";
import type { SensorArray } from "../sensor-array.js";
import { skullEffect, type OtherSkull } from "./skull-effect.js";

/** `SkullError.factor`, unless the analysis states it. */
export const SKULL_FACTOR = 2;
/** 95 % of a normal distribution lies within this many standard deviations. */
const NORMAL_95 = 1.96;

/** The true skull conducts between 1/`factor` and `factor` times as well as the model's, 95 times in 100. */
export interface SkullError {
  readonly factor: number;
  readonly other: OtherSkull;
}

/**
 * Gives each replicate of a topography its own error in the skull's conductivity and in the electrodes' places. To first
 * order a wrong head and wrong potentials move the peak alike, so the potentials are changed and one inverse serves all.
 */
export function withHeadErrors(
  inverse: Inverse,
  { source, topography, replicates }: { source: number; topography: Topography; replicates: readonly Topography[] },
  sensors: SensorArray,
  skull?: SkullError,
): Topography[] {
  const [potentials] = topography;
  const place = pointAt(inverse.gain.sources.positions, source);
  const ofSkull = skull
    ? scaled(skullEffect(inverse, skull.other, place, potentials, sensors), Math.log(skull.factor) / NORMAL_95)
    : new Float64Array(potentials.length);
  const { moment } = dipoleAt(inverse.gain, inverse.whitener.rows, source, potentials);
  const slopes = sensors.slopesOf(dipolePotentials(inverse.gain, source, moment));
  const random = seededRandom(2);
  const draw = (): Vec3 => scale(pointAt(normals(random, 3), 0), sensors.error);

  return replicates.map(([first, ...rest]) => {
    const error = scaled(ofSkull, random.normal());
    const turn = draw();
    slopes.forEach(({ outward, gradient }, e) => (error[e] += dot(gradient, add(cross(turn, outward), draw()))));
    const changed = first.slice();
    addTo(changed, error, inner(first, potentials) < 0 ? 1 : -1);
    return [changed, ...rest];
  });
}

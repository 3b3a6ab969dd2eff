import { add, cross, dot, pointAt, scale, type Vec3 } from "../geometry/vector.js";
import { addTo, inner, scaled } from "../math/rows.js";
import { normals, seededRandom } from "../math/sampling.js";
import { slopesOn, type Cap } from "./cap.js";
import { dipoleAt, type Pattern } from "./estimate.js";
import { fieldOf } from "./gain.js";
import type { Inverse } from "./operator.js";
import { skullEffect, type OtherSkull } from "./other-skull.js";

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
 * Gives each variant of a pattern its own error in the skull's conductivity and in the electrodes' places. To first
 * order a wrong head and wrong potentials move the peak alike, so the potentials are changed and one inverse serves all.
 */
export function withHeadErrors(
  inverse: Inverse,
  { source, pattern, variants }: { source: number; pattern: Pattern; variants: readonly Pattern[] },
  cap: Cap,
  skull?: SkullError,
): Pattern[] {
  const [potentials] = pattern;
  const place = pointAt(inverse.gain.sources.positions, source);
  const ofSkull = skull
    ? scaled(skullEffect(inverse, skull.other, place, potentials, cap), Math.log(skull.factor) / NORMAL_95)
    : new Float64Array(potentials.length);
  const { moment } = dipoleAt(inverse.gain, inverse.whitener.rows, source, potentials);
  const slopes = slopesOn(cap)(fieldOf(inverse.gain, source, moment));
  const random = seededRandom(2);
  const draw = (): Vec3 => scale(pointAt(normals(random, 3), 0), cap.error);

  return variants.map(([first, ...rest]) => {
    const error = scaled(ofSkull, random.normal());
    const turn = draw();
    slopes.forEach(({ outward, gradient }, e) => (error[e] += dot(gradient, add(cross(turn, outward), draw()))));
    const changed = first.slice();
    addTo(changed, error, inner(first, potentials) < 0 ? 1 : -1);
    return [changed, ...rest];
  });
}

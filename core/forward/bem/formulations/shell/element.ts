// The finite element of a shell: the hats of both sides, each fading linearly toward the other, and polynomials in s
// that vanish on both ("bubbles") times the inner hats. The tangential directions are those of the surfaces of constant s,
// which pass evenly from one side's facets to the other's. With any other choice a radial current would feel σ_t.
import { addScaled, cross, dot, norm, scale, subtract } from "../../../../geometry/vector.js";
import type { Column } from "./columns.js";

/** The outer hats' profile is first. */
const PROFILES: readonly ((s: number) => [value: number, slope: number])[] = [
  (s) => [s, 1],
  (s) => [1 - s, -1],
  (s) => [4 * s * (1 - s), 4 - 8 * s],
  (s) => [10 * s * (1 - s) * (1 - 2 * s), 10 - 60 * s * (1 - s)],
];

export const BUBBLES = PROFILES.length - 2;
const FUNCTIONS = 3 * PROFILES.length;

/** Gauss's rule of four points on [0, 1]. */
const RULE = [
  [0.0694318442029737, 0.1739274225687269],
  [0.3300094782075719, 0.3260725774312731],
  [0.6699905217924281, 0.3260725774312731],
  [0.9305681557970263, 0.1739274225687269],
].map(([s, weight]) => ({ s, weight, profiles: PROFILES.map((profile) => profile(s)) }));

/** A column's functions at s: three hats for each profile in turn. */
export function functionsAt({ foot, top }: Column, s: number): number[] {
  return PROFILES.flatMap((profile, p) => (p === 0 ? top : foot).hats[0].map((hat) => hat * profile(s)[0]));
}

/** A small dense symmetric matrix, of which the upper or the lower entry of each pair is added to. */
export interface Stiffness {
  readonly size: number;
  readonly values: Float64Array;
}

/**
 * Adds ∫ ∇f · σ ∇g along a column that stands for the given area in (u, v). Function k has row `rows[k]`.
 * Returns the column's volume, less any part where it is folded over.
 */
export function addColumn(
  { size, values }: Stiffness,
  rows: readonly number[],
  { foot, top }: Column,
  area: number,
  conductivity: { readonly radial: number; readonly tangential: number },
): number {
  const span = subtract(top.position, foot.position);
  const gradients = new Float64Array(3 * FUNCTIONS);
  let volume = 0;
  for (const { s, weight, profiles } of RULE) {
    const alongU = addScaled(scale(foot.tangents[0], 1 - s), top.tangents[0], s);
    const alongV = addScaled(scale(foot.tangents[1], 1 - s), top.tangents[1], s);
    const normal = cross(alongU, alongV);
    const jacobian = dot(normal, span);
    if (!(jacobian > 0)) continue;
    // In an orthonormal frame the three derivatives of the position are (length, 0, 0), (skew, width, 0) and the span.
    const length = norm(alongU);
    const [skew, width] = [dot(alongU, alongV) / length, norm(normal) / length];
    const spanU = dot(span, alongU) / length;
    const [spanV, height] = [(dot(span, alongV) - skew * spanU) / width, jacobian / norm(normal)];
    const part = weight * area * jacobian;
    const [tangential, radial] = [Math.sqrt(part * conductivity.tangential), Math.sqrt(part * conductivity.radial)];
    for (let f = 0; f < FUNCTIONS; f++) {
      const { hats } = f < 3 ? top : foot;
      const [value, slope] = profiles[Math.floor(f / 3)];
      const first = (value * hats[1][f % 3]) / length;
      const second = (value * hats[2][f % 3] - skew * first) / width;
      gradients[3 * f] = tangential * first;
      gradients[3 * f + 1] = tangential * second;
      gradients[3 * f + 2] = (radial * (slope * hats[0][f % 3] - spanU * first - spanV * second)) / height;
    }
    for (let f = 0; f < FUNCTIONS; f++) {
      const x = gradients[3 * f], y = gradients[3 * f + 1], z = gradients[3 * f + 2], row = rows[f] * size; // prettier-ignore
      for (let g = 0; g <= f; g++)
        values[row + rows[g]] += x * gradients[3 * g] + y * gradients[3 * g + 1] + z * gradients[3 * g + 2];
    }
    volume += part;
  }
  return volume;
}

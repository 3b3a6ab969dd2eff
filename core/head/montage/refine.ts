import { Matrix, solve } from "ml-matrix";
import { applyAffine, compose, type Affine } from "../../geometry/affine.js";
import { applyMatrix, IDENTITY, matrixOf, multiply, transpose, type Matrix3 } from "../../geometry/matrix3.js";
import { areaVector } from "../../geometry/mesh.js";
import type { TriangleTree } from "../../geometry/triangle-tree.js";
import { addScaled, cross, distance, dot, norm, normalize, subtract, type Vec3 } from "../../geometry/vector.js";
import { median } from "../../math/statistics.js";
import type { PointPair } from "./similarity.js";

/** A point that is known to belong near `to`, give or take `spread` metres. */
export interface Anchor extends PointPair {
  readonly spread: number;
}

export interface Refinement {
  readonly scalp: TriangleTree;
  /** Points that belong on the scalp. */
  readonly points: readonly Vec3[];
  readonly anchors: readonly Anchor[];
  readonly centre: Vec3;
  /** The three axes along which the cap may stretch. Without them it is rigid. */
  readonly stretch?: Matrix3;
}

/** How far an electrode usually lies from a scalp mesh, in metres. Much larger distances count for less. */
const SCALP_SPREAD = 0.004;
const LEAST_SCALP_SPREAD = 0.001;
/** A head is nearly round, so the scalp hardly fixes a stretch against a shift, or, without anchors, a turn. */
const TURN_SPREAD = 0.1;
const STRETCH_SPREAD = 0.04;
const MAX_STEPS = 40;

/** Rodrigues' formula: the turn about `vector` by its length. */
function rotation(vector: Vec3): Matrix3 {
  const angle = norm(vector);
  if (angle === 0) return IDENTITY;
  const axis = normalize(vector);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return matrixOf((i, j) => cos * IDENTITY[i][j] + sin * cross(axis, IDENTITY[j])[i] + (1 - cos) * axis[i] * axis[j]);
}

/** Iterative closest points, point to plane, by Gauss-Newton steps in shift, turn and the logarithms of the stretches. */
export function refineOnScalp(start: Affine, { scalp, points, anchors, centre, stretch }: Refinement): Affine {
  const size = stretch ? 9 : 6;
  const total = new Array<number>(size).fill(0);
  let affine = start;
  for (let step = 0; step < MAX_STEPS; step++) {
    const normal = Matrix.eye(size, size, 1);
    const right = Matrix.zeros(size, 1);
    const observe = (slopes: readonly number[], miss: number, weight: number): void => {
      for (let i = 0; i < size; i++) {
        right.set(i, 0, right.get(i, 0) + weight * slopes[i] * miss);
        for (let j = 0; j < size; j++) normal.set(i, j, normal.get(i, j) + weight * slopes[i] * slopes[j]);
      }
    };
    const pull = (point: Vec3, target: Vec3, direction: Vec3, spread: number): void => {
      const arm = subtract(point, centre);
      const miss = dot(subtract(target, point), direction);
      const stretches = stretch?.map((axis) => dot(axis, arm) * dot(axis, direction)) ?? [];
      // Cauchy's weight.
      observe([...direction, ...cross(arm, direction), ...stretches], miss, 1 / (spread ** 2 + (miss / 2.4) ** 2));
    };
    const pairs = points.map((from) => applyAffine(affine, from)).map((point) => ({ point, ...scalp.nearest(point) }));
    // With only its start to go by, a cap that lies closer than usual is trusted more, or the start would bias it.
    const usualGap =
      anchors.length > 0 ? Infinity : median(pairs.map(({ point, position }) => distance(point, position)));
    const scalpSpread = Math.min(SCALP_SPREAD, Math.max(LEAST_SCALP_SPREAD, 3 * usualGap));
    for (const { point, position, triangle } of pairs) {
      const area = areaVector(scalp.mesh, triangle);
      if (norm(area) > 0) pull(point, position, normalize(area), scalpSpread);
    }
    for (const { from, to, spread } of anchors) {
      for (const direction of IDENTITY) pull(applyAffine(affine, from), to, direction, spread);
    }
    for (let i = anchors.length > 0 ? 6 : 3; i < size; i++) {
      observe(
        total.map((_, j) => Number(i === j)),
        -total[i],
        (i < 6 ? TURN_SPREAD : STRETCH_SPREAD) ** -2,
      );
    }

    const change = solve(normal, right).to1DArray();
    change.forEach((value, i) => (total[i] += value));
    let linear = rotation([change[3], change[4], change[5]]);
    if (stretch) {
      const factors = matrixOf((i, j) => IDENTITY[i][j] * Math.exp(change[6 + i]));
      linear = multiply(linear, multiply(transpose(stretch), multiply(factors, stretch)));
    }
    const shift = addScaled(subtract(centre, applyMatrix(linear, centre)), [change[0], change[1], change[2]], 1);
    affine = compose({ linear, shift }, affine);
    if (Math.hypot(...change) < 1e-5) break;
  }
  return affine;
}

// Where a head's landmarks are to be expected. A scalp is too round to say, but the floor of the skull is not.
import { applyAffine, type Affine } from "../../geometry/affine.js";
import { meanPoint } from "../../geometry/bounds.js";
import {
  applyMatrix,
  determinant,
  matrixOf,
  multiply,
  transpose,
  turnAbout,
  type Matrix3,
} from "../../geometry/matrix3.js";
import type { TriangleTree } from "../../geometry/triangle-tree.js";
import { distance, pointsOf, subtract, type Vec3 } from "../../geometry/vector.js";
import { mean, rootMeanSquare } from "../../math/rows.js";
import { MNI_LANDMARKS } from "../../model/landmarks.js";
import { headAxes } from "./axes.js";
import { refineOnScalp } from "./refine.js";

/** Evenly spread vertices of the built-in head's inner skull, in MNI mm. See assets/template/NOTICE.md. */
const VERTICES = [
  -1, -38, -73, -5, -16, 90, 9, 74, -5, -9, -103, 19, 72, -18, 7, -66, -1, 5, 47, -83, -31, -58, -68, -29, 40, 30, 52,
  39, -68, 61, -52, -57, 54, 41, 23, -44, -32, 38, 51, -25, 17, -44, -47, 58, 0, -7, -86, -40, 51, -30, -40, 62, 35, 3,
  -55, -8, 55, -8, -67, 75, 55, -16, 58, 37, -92, 15, -55, -21, -34, -69, -44, 14, 9, 60, 42, 63, -56, 24, -47, -84, 18,
  13, -7, -41, 2, 20, 75, -43, -50, -61, 27, -68, -62, -4, 45, -28, 27, -35, 81, 37, 53, -19, -55, 20, -22, 18, -103,
  -14, 65, -53, -17, 65, 8, -20, -59, 29, 25, -29, -98, -14, 66, 13, 30, 9, -89, 46, -26, -84, 50, 37, 59, 22, -26, 65,
  25, -18, -20, -48, -30, 9, 70, -34, -26, 77, 31, -1, 72, -37, -82, -46, -72, -40, -17, -23, 67, -13, -33, 40, -21, 27,
  -31, -57, 58, -48, 53, -14, -59, -59, 56, -61, -46, 15, 21, -34, 54, -75, -3, -64, -31, 44, 43, -5, -49, 68, -14, 33,
  46, -78, 37, 22, -88, -45, -62, -63, -3, 71, -24, -24, 0, 72, 20, -32, -51, 74, 14, 38, 62, 54, 35, 28, 5, -44, 88,
  -65, 4, 30, -46, 50, 25, -54, 19, 47, -59, 32, -1, -58, -65, 30, 22, -59, 80, -69, -9, -18, 51, 8, 55, 69, 9, 3, -55,
  5, -41, -11, 44, 59, -5, -97, -19, 14, -103, 13, 54, 28, -19, -51, -36, 62, 5, -69, -52, 46, -44, -60, -49, -82, -5,
  -59, -42, -42, 11, 63, -24, 70, -35, 22, 50, 54, 1, -8, 15, -30, -27, -94, 28, -37, -30, -48, 72, -39, -1, -71, -22,
  5, 30, 69, -3, 15, -14, 85, 10, -79, 64, 44, -37, 70, -44, -86, -24, 5, -27, -57, 26, -94, 32, -34, -98, 5, 23, 8,
  -51, 23, 40, -24, 44, -91, -8, 26, 51, 45, -68, -20, 28, -41, -8, -45, 64, -31, 47, -21, 52, 45, -51, 44, -13, 43,
  -77, -49, -9, 6, 82, 20, 15, 69, 9, -54, -63, -25, -10, 82,
];

/** In metres. */
export const TYPICAL_SKULL: readonly Vec3[] = pointsOf(VERTICES.map((mm) => mm / 1000));

export interface SkullFit {
  /** From MNI space to the head's frame. */
  readonly affine: Affine;
  /** The head's size over the built-in one's. */
  readonly factor: number;
  /** The root mean square distance between the two skulls, in metres at the built-in head's size. */
  readonly misfit: number;
}

/** Turns of the first guess: none, a nose that is far too high or low, and each way of being the wrong way round. */
const TURNS = [
  turnAbout(0, 0),
  turnAbout(0, 35),
  turnAbout(0, -35),
  turnAbout(0, 180),
  turnAbout(1, 180),
  turnAbout(2, 180),
];

const centreOf = (points: readonly Vec3[]): Vec3 => meanPoint(points.flat());

function radiusOf(points: readonly Vec3[]): number {
  const centre = centreOf(points);
  return mean(points.map((point) => distance(point, centre)));
}

/** The best fit of the typical inner skull to this one. `axes` are a guess at its right, front and top. */
export function fitTypicalSkull(skull: TriangleTree, axes: Matrix3): SkullFit {
  const vertices = pointsOf(skull.mesh.vertices);
  const [centre, size] = [centreOf(vertices), radiusOf(vertices) / radiusOf(TYPICAL_SKULL)];
  const refined = (start: Affine, points: readonly Vec3[], turn?: Matrix3): SkullFit => {
    const affine = refineOnScalp(start, {
      scalp: skull,
      points,
      anchors: [],
      centre,
      stretch: turn && transpose(turn),
    });
    const factor = Math.cbrt(determinant(affine.linear));
    const gaps = Float64Array.from(TYPICAL_SKULL, (point) => skull.distance(...applyAffine(affine, point)));
    return { affine, factor, misfit: rootMeanSquare(gaps) / factor };
  };
  const rough = TURNS.map((turn) => {
    const turned = [transpose(axes), turn, headAxes(MNI_LANDMARKS).axes].reduce(multiply);
    const linear = matrixOf((i, j) => size * turned[i][j]);
    const shift = subtract(centre, applyMatrix(linear, centreOf(TYPICAL_SKULL)));
    // The vertices are in the order of farthest-point sampling, so the first ones are evenly spread too.
    return refined({ linear, shift }, TYPICAL_SKULL.slice(0, 50));
  }).reduce((best, fit) => (fit.misfit < best.misfit ? fit : best));
  const turn = matrixOf((i, j) => rough.affine.linear[i][j] / size);
  // Each refinement is held near its own start, so the second is free of the guess.
  return refined(refined(rough.affine, TYPICAL_SKULL, turn).affine, TYPICAL_SKULL, turn);
}

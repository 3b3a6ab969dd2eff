import { Matrix, solve } from "ml-matrix";
import { applyAffine, compose, invertAffine, type Affine } from "../../geometry/affine.js";
import { meanPoint } from "../../geometry/bounds.js";
import { applyMatrix, determinant, IDENTITY, matrixOf, turnAbout } from "../../geometry/matrix3.js";
import { areaVector, signedVolume, type Mesh } from "../../geometry/mesh.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { dot, normalize, pointsOf, subtract, type Vec3 } from "../../geometry/vector.js";
import { fitSimilarity } from "../../head/montage/similarity.js";
import { thinned } from "../../math/sampling.js";
import { mapLandmarks, MNI_LANDMARKS, type Landmarks } from "../../model/landmarks.js";
import { nearestSampler } from "../../model/sampler.js";
import type { RegionLabels } from "./study.js";

/** The built-in head's name for the part of the brain that a cortex leaves out. */
export const HINDBRAIN = "cerebellum or brainstem";

/** What another head borrows from the built-in one. Its surfaces never depend on it. */
export interface Template {
  readonly innerSkull: Mesh;
  readonly labels: RegionLabels;
}

export interface TemplateFit {
  /** From MNI space to the head. */
  readonly affine: Affine;
  /** The root mean square distance between the two inner skulls, in metres, at the built-in head's size. */
  readonly misfit: number;
  /** The vertex of the head's inner skull that is farthest from the fitted one, and how far. */
  readonly worst: { readonly position: Vec3; readonly distance: number };
  /** How far the head is turned from upright and facing +y, in radians. */
  readonly turn: number;
}

const POINTS = 600;
const TRIAL_POINTS = 120;
const ROUNDS = 20;
/** How strongly each point is held to the nearest rigid and evenly scaled fit, against 1 for lying on the skull. */
const STIFFNESS = 0.02;
/** A point this far from the skull, in metres, counts half. */
const OUTLYING = 0.005;

/** Upright, nodding either way, and every quarter turn that a wrong header or another program's frame gives. */
const STARTS = [
  [0, 45, -45, 90, 180, -90],
  [90, 180, -90],
  [90, 180, -90],
].flatMap((turns, axis) => turns.map((degrees) => turnAbout(axis, degrees)));

function nearestSimilarity(affine: Affine, points: readonly Vec3[], scaled: boolean): Affine {
  const pairs = points.map((from) => ({ from, to: applyAffine(affine, from) }));
  return fitSimilarity(pairs, { scaled, mirrored: false });
}

/** One round of iterative closest points, point to plane, which is linear in an affine map's twelve numbers. */
function improved(affine: Affine, points: readonly Vec3[], target: TriangleTree): Affine {
  const normal = Array.from({ length: 12 }, () => new Float64Array(12));
  const right = new Array<number>(12).fill(0);
  const slopes = new Float64Array(12);
  const pull = (from: Vec3, to: Vec3, direction: Vec3, weight: number): void => {
    for (let i = 0; i < 12; i++) slopes[i] = direction[i >> 2] * (i % 4 === 3 ? 1 : from[i % 4]);
    for (let i = 0; i < 12; i++) {
      right[i] += weight * slopes[i] * dot(direction, to);
      for (let j = 0; j < 12; j++) normal[i][j] += weight * slopes[i] * slopes[j];
    }
  };
  const similarity = nearestSimilarity(affine, points, true);
  for (const from of points) {
    const { position, triangle, distance } = target.nearest(applyAffine(affine, from));
    pull(from, position, normalize(areaVector(target.mesh, triangle)), 1 / (1 + (distance / OUTLYING) ** 2));
    for (const direction of IDENTITY) pull(from, applyAffine(similarity, from), direction, STIFFNESS);
  }
  const numbers = solve(new Matrix(normal), Matrix.columnVector(right)).to1DArray();
  return { linear: matrixOf((i, j) => numbers[4 * i + j]), shift: [numbers[3], numbers[7], numbers[11]] };
}

/** The affine map that lays the built-in inner skull on another, never mirrored. */
export function fitTemplate(template: Template, innerSkull: Mesh): TemplateFit {
  const points = thinned(pointsOf(template.innerSkull.vertices), POINTS);
  const [own, target] = [template.innerSkull, innerSkull].map((mesh) => new TriangleTree(mesh));
  const size = Math.cbrt(signedVolume(innerSkull) / signedVolume(template.innerSkull));
  const settle = (start: Affine, guides: Vec3[], judges: Vec3[]): Omit<TemplateFit, "turn"> => {
    let affine = start;
    for (let round = 0; round < ROUNDS; round++) affine = improved(affine, guides, target);
    const toTemplate = invertAffine(affine);
    const misses = judges.map((position) => ({
      position,
      distance: own.distance(...applyAffine(toTemplate, position)),
    }));
    const misfit = Math.sqrt(misses.reduce((sum, miss) => sum + miss.distance ** 2, 0) / misses.length);
    const worst = misses.reduce((a, b) => (b.distance > a.distance ? b : a));
    return { affine, worst, misfit: determinant(affine.linear) > 0 ? misfit : Infinity };
  };
  const trials = STARTS.map((turn) => {
    const linear = matrixOf((i, j) => size * turn[i][j]);
    const shift = subtract(
      meanPoint(innerSkull.vertices),
      applyMatrix(linear, meanPoint(template.innerSkull.vertices)),
    );
    return settle({ linear, shift }, thinned(points, TRIAL_POINTS), thinned(pointsOf(innerSkull.vertices), POINTS));
  });
  const best = settle(
    trials.reduce((a, b) => (b.misfit < a.misfit ? b : a)).affine,
    points,
    pointsOf(innerSkull.vertices),
  );
  const { linear: rotation } = nearestSimilarity(best.affine, points, false);
  return { ...best, turn: Math.acos(Math.min(1, (rotation[0][0] + rotation[1][1] + rotation[2][2] - 1) / 2)) };
}

export function fittedLandmarks({ affine }: TemplateFit, scalp: Mesh): Landmarks {
  const tree = new TriangleTree(scalp);
  return mapLandmarks(MNI_LANDMARKS, (point) => tree.nearest(applyAffine(affine, point)).position);
}

export function fittedLabels({ labels: { volume, names } }: Template, { affine }: TemplateFit): RegionLabels {
  return { names, volume: { ...volume, toWorld: compose(affine, volume.toWorld) } };
}

export function hindbrainOf({ volume, names }: RegionLabels): (point: Vec3) => boolean {
  const label = nearestSampler(volume);
  return (point) => names[label(point)] === HINDBRAIN;
}

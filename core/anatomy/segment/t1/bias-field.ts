import { Matrix, solve } from "ml-matrix";
import { meanPoint } from "../../../geometry/bounds.js";
import type { Vec3 } from "../../../geometry/vector.js";
import { grouped } from "../../../math/groups.js";
import { thinned } from "../../../math/sampling.js";
import { maximum, quantile } from "../../../math/statistics.js";
import type { Sampler } from "../../../model/sampler.js";
import { nodePosition, nodesOf, type Lattice, type Mask } from "../../lattice/lattice.js";
import { classLevels, nearestLevel } from "./levels.js";

const SAMPLES = 10_000;
const ROUNDS = 6;
/** In metres. */
const BLOCK = 0.025;
/** Brings the polynomial's variables near 1, in metres. */
const HEAD_RADIUS = 0.1;
/** Beyond the brain the logarithm of the gain is trusted this far past the range that it has within. */
const EXTRAPOLATION = 0.15;

function monomials(centre: Vec3, point: Vec3): number[] {
  const x = (point[0] - centre[0]) / HEAD_RADIUS;
  const y = (point[1] - centre[1]) / HEAD_RADIUS;
  const z = (point[2] - centre[2]) / HEAD_RADIUS;
  return [1, x, y, z, x * x, y * y, z * z, x * y, y * z, z * x];
}

function weightedSum(weights: readonly number[], terms: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < weights.length; i++) sum += weights[i] * terms[i];
  return sum;
}

/** The least-squares weights of the first `count` terms. A slight ridge keeps a flat region solvable. */
function fit(rows: readonly number[][], targets: readonly number[], count: number): number[] {
  const normal = Array.from({ length: count }, () => new Float64Array(count));
  const right = new Array<number>(count).fill(0);
  rows.forEach((terms, row) => {
    for (let i = 0; i < count; i++) {
      right[i] += terms[i] * targets[row];
      for (let j = 0; j < count; j++) normal[i][j] += terms[i] * terms[j];
    }
  });
  return solve(new Matrix(normal).add(Matrix.eye(count, count, 1e-6)), Matrix.columnVector(right)).to1DArray();
}

/** The samples that are white matter under any bias field: the brightest fifth of each block, as each has some. */
function brightInEachBlock(positions: readonly Vec3[], intensities: readonly number[]): number[] {
  const blocks = grouped(positions.keys(), (i) => positions[i].map((x) => Math.floor(x / BLOCK)).join());
  return [...blocks.values()].flatMap((block) =>
    block.sort((i, j) => intensities[j] - intensities[i]).slice(0, Math.floor(block.length / 5)),
  );
}

/**
 * The bias field: the coil's smooth gain, scaled to the intensity of white matter at each place. Its logarithm is a
 * polynomial, fitted in turn with the levels of grey and white matter (after Van Leemput et al., IEEE TMI 18:885, 1999).
 */
export function fitBiasField(lattice: Lattice, image: Float32Array, brain: Mask, degree: 1 | 2): Sampler {
  const nodes = thinned(nodesOf(brain), SAMPLES).filter((node) => image[node] > 0);
  const positions = nodes.map((node) => nodePosition(lattice, node));
  const centre = meanPoint(positions.flat());
  const rows = positions.map((position) => monomials(centre, position));
  const logs = nodes.map((node) => Math.log(image[node]));
  const terms = degree === 1 ? 4 : 10;
  const brightOnes = brightInEachBlock(positions, logs);
  const fitTo = (chosen: number[], target: (i: number) => number): number[] =>
    fit(
      chosen.map((i) => rows[i]),
      chosen.map(target),
      terms,
    );
  let weights = fitTo(brightOnes, (i) => logs[i]);
  for (let round = 0; round < ROUNDS; round++) {
    const flat = logs.map((log, i) => Math.exp(log - weightedSum(weights, rows[i])));
    const levels = classLevels(flat, [0.02, 0.4, 0.85]);
    const brightest = quantile(flat, 0.98);
    const kept = [...flat.keys()].filter((i) => 2 * flat[i] >= levels[0] + levels[1] && flat[i] <= brightest);
    weights = fitTo(kept, (i) => logs[i] + Math.log(levels[2] / levels[nearestLevel(levels, flat[i])]));
  }
  const fitted = rows.map((row) => weightedSum(weights, row));
  const [low, high] = [quantile(fitted, 0) - EXTRAPOLATION, maximum(fitted) + EXTRAPOLATION];
  return (point) => Math.exp(Math.max(low, Math.min(high, weightedSum(weights, monomials(centre, point)))));
}

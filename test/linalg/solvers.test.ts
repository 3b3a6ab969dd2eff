// The solvers know a matrix only by its blocks, so they are tested here on one that is no boundary-element system.
import { describe, expect, test } from "vitest";
import type { BlockGenerator, BlockMatrix } from "../../core/linalg/blocks.js";
import { clusterTree } from "../../core/linalg/cluster.js";
import { assembleDense, factorDense, solveDense } from "../../core/linalg/dense/direct.js";
import { assembleHMatrix } from "../../core/linalg/hmatrix/assemble.js";
import { factorHodlr, hodlrOperator } from "../../core/linalg/hmatrix/hodlr.js";
import { hMatrixOperator } from "../../core/linalg/hmatrix/product.js";
import { blockGmres, ConvergenceError, type Iteration } from "../../core/linalg/krylov/gmres.js";
import { columnMajor, copy, gatherRows, rowMajor, scratchMatrix } from "../../core/linalg/matrix.js";
import { sampledBackwardError } from "../../core/linalg/residual.js";
import { LINALG_ROUTINES } from "../../core/linalg/routines.js";
import { makeThread } from "../../core/parallel/thread.js";
import { compiledKernels } from "../../host/engine/engine.js";
import { padded } from "../../native-wasm/kernels.js";
import { spiralPoints } from "../../testbed/heads.js";
import { plainProduct, randomMatrix, relativeDifference, setEntries } from "../support/kernels.js";

const SIZE = 3000;
const points = Float32Array.from(spiralPoints(SIZE, 1));
/** Three groups in a chain, of which the first and the last do not see each other. */
const groups = new Int32Array(SIZE).map((_, i) => i % 3);
const signs = Float32Array.from(groups, (group) => (group === 1 ? -1 : 1));
let evaluations = 0;

function entryOf(symmetric: boolean, i: number, j: number) {
  evaluations++;
  if (i === j) return signs[i];
  if (Math.abs(groups[i] - groups[j]) > 1) return 0;
  const r = Math.sqrt(
    (points[3 * i] - points[3 * j]) ** 2 +
      (points[3 * i + 1] - points[3 * j + 1]) ** 2 +
      (points[3 * i + 2] - points[3 * j + 2]) ** 2,
  );
  return ((groups[i] === groups[j] ? signs[i] : 0.5) * (symmetric ? 1 : 1 + 0.3 * points[3 * i]) * 0.01) / r;
}

const openKernel: BlockGenerator<boolean> = (thread, symmetric, rows, columns) => {
  const line = thread.scratch.reserveZeros(4 * Math.max(rows.length, columns.length));
  const spreadOut = (count: number, value: (k: number) => number) => (
    setEntries(scratchMatrix(thread, line, 1, count, 4), (_, k) => value(k)),
    line
  );
  const step = padded(rows.length);
  return {
    entries: () =>
      setEntries(
        scratchMatrix(thread, thread.scratch.reserveZeros(step * columns.length), rows.length, columns.length, step),
        (i, j) => entryOf(symmetric, rows[i], columns[j]),
      ),
    row: (i) => spreadOut(columns.length, (j) => entryOf(symmetric, rows[i], columns[j])),
    column: (j) => spreadOut(rows.length, (i) => entryOf(symmetric, rows[i], columns[j])),
  };
};
const thread = makeThread(compiledKernels(), { ...LINALG_ROUTINES, openKernel });

describe.each([true, false])("symmetric: %s", (symmetric) => {
  const shape = { size: SIZE, symmetric, points, groups, couplings: [[0, 1], [0, 1, 2], [1, 2]] }; // prettier-ignore
  const matrix: BlockMatrix = {
    generator: "openKernel",
    data: symmetric,
    shape,
    signs,
    nearFieldRadii: new Float32Array(SIZE).fill(0.01),
  };
  const x = copy(randomMatrix(SIZE, 5, 1), rowMajor(SIZE, 5));
  const b = plainProduct(
    setEntries(columnMajor(SIZE, SIZE), (i, j) => entryOf(symmetric, i, j)),
    x,
  );
  const hMatrix = assembleHMatrix(thread, matrix, clusterTree(points, 200), { absolute: 1e-5, relative: 1e-3 });
  const [orderedX, orderedB] = [x, b].map((vectors) => gatherRows(vectors, hMatrix.order));
  const fullBytes = (symmetric ? 2 : 4) * SIZE ** 2;
  const operator = hMatrixOperator(thread, hMatrix);
  const iteration: Iteration = {
    operator,
    preconditioner: { size: SIZE, bytes: 0, apply: copy },
    difference: relativeDifference,
    tolerance: 1e-4,
    cycle: 40,
    maxIterations: 200,
  };

  test("the dense solver is exact, and stores no zero block", () => {
    const tiles = assembleDense(thread, matrix);
    factorDense(thread, tiles);
    expect(relativeDifference(solveDense(thread, tiles, b), x)).toBeLessThan(1e-4);
    expect(tiles.panels.reduce((sum, panel) => sum + panel.byteLength, 0)).toBeLessThan(0.87 * fullBytes);
  });

  test("the compressed product is both close and small", () => {
    expect(relativeDifference(operator.apply(orderedX, rowMajor(SIZE, 5)), orderedB)).toBeLessThan(1e-5);
    expect(operator.bytes).toBeLessThan(0.55 * fullBytes);
  });

  test("HODLR's error and size follow its tolerance", () => {
    const [loose, tight] = [1e-2, 1e-4].map((tolerance) =>
      hodlrOperator(thread, factorHodlr(thread, matrix, hMatrix, tolerance)),
    );
    const error = (factors: typeof loose) => relativeDifference(factors.apply(orderedB, rowMajor(SIZE, 5)), orderedX);
    expect(error(tight)).toBeLessThan(1e-3);
    expect(error(tight)).toBeLessThan(error(loose) / 20);
    expect(loose.bytes).toBeLessThan(0.65 * fullBytes);
  });

  test("block GMRES meets its tolerance, also through restarts", () => {
    for (const cycle of [60, 12]) {
      expect(
        relativeDifference(blockGmres(thread, orderedB, { ...iteration, cycle, maxIterations: 600 }).x, orderedX),
      ).toBeLessThan(3e-4);
    }
  });

  test("block GMRES throws rather than return what has not converged", () => {
    expect(() => blockGmres(thread, orderedB, { ...iteration, maxIterations: 4 })).toThrow(ConvergenceError);
  });

  test("rows that are computed anew tell a solution from a wrong one, and few are needed", () => {
    evaluations = 0;
    expect(sampledBackwardError(thread, matrix, x, b)).toBeLessThan(1e-5);
    expect(evaluations).toBeLessThan(SIZE ** 2 / 20);
    expect(
      sampledBackwardError(
        thread,
        matrix,
        setEntries(rowMajor(SIZE, 5), (i, j) => 1.01 * x.data[5 * i + j]),
        b,
      ),
    ).toBeGreaterThan(5e-3);
  });
});

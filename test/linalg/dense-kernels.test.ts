import * as fc from "fast-check";
import { expect, test } from "vitest";
import { factorCholesky, orthonormalize, PivotError } from "../../core/linalg/dense/cholesky.js";
import { gemm } from "../../core/linalg/dense/gemm.js";
import { factorLu, solveLu } from "../../core/linalg/dense/lu.js";
import { solveTriangular } from "../../core/linalg/dense/triangular.js";
import { addTo, columnMajor, copy, identity, rowMajor, transposed, type Matrix } from "../../core/linalg/matrix.js";
import { entry, plainProduct, randomMatrix, relativeDifference, setEntries, thread } from "../support/kernels.js";

const size = (max: number) => fc.integer({ min: 1, max });
const seed = fc.nat(1e6);
const clone = (matrix: Matrix) => copy(matrix, columnMajor(matrix.rows, matrix.columns));

test("GEMM equals the sum by definition in every layout, and writes nothing outside C", async () => {
  const layouts = fc.tuple(fc.boolean(), fc.boolean(), fc.boolean());
  await fc.assert(
    fc.property(size(70), size(70), size(300), layouts, seed, (m, n, k, byRows, s) => {
      const [a, b, c] = [
        randomMatrix(m, k, s, byRows[0]),
        randomMatrix(k, n, s + 1, byRows[1]),
        randomMatrix(m, n, s + 2, byRows[2]),
      ];
      const expected = addTo(clone(c), plainProduct(a, b), -0.5);
      const before = c.data.slice();
      gemm(thread, c, -0.5, a, b);
      expect(relativeDifference(c, expected)).toBeLessThan(1e-5);
      const outside = (data: Float32Array) => setEntries({ ...c, data: data.slice() }, () => 0).data;
      expect(outside(c.data)).toEqual(outside(before));
    }),
    { numRuns: 60 },
  );
});

test("GEMM is right across the edges of its tiles", () => {
  const [a, b] = [randomMatrix(531, 37, 1), randomMatrix(37, 523, 2, true)];
  expect(relativeDifference(gemm(thread, columnMajor(531, 523), 1, a, b), plainProduct(a, b))).toBeLessThan(1e-6);
});

test("a triangular solve undoes the product, and reads only its own triangle", async () => {
  const triangles = fc.constantFrom("lower" as const, "upper" as const, "unit lower" as const);
  await fc.assert(
    fc.property(size(150), size(40), triangles, fc.boolean(), seed, (n, k, triangle, byRows, s) => {
      const stored = randomMatrix(n, n, s, byRows);
      setEntries(stored, (i, j) => (i === j ? 2 + entry(stored, i, j) : entry(stored, i, j) / n));
      const meant = setEntries(columnMajor(n, n), (i, j) =>
        i === j && triangle === "unit lower" ? 1 : (triangle === "upper" ? i <= j : i >= j) ? entry(stored, i, j) : 0,
      );
      const x = randomMatrix(n, k, s + 1);
      const b = copy(plainProduct(meant, x), randomMatrix(n, k, s, !byRows));
      solveTriangular(thread, stored, triangle, b);
      expect(relativeDifference(b, x)).toBeLessThan(1e-5);
    }),
    { numRuns: 40 },
  );
});

test("the signed Cholesky factor rebuilds a matrix with a positive and a negative block, in any order of the signs", async () => {
  await fc.assert(
    fc.property(fc.array(fc.constantFrom(1, -1), { minLength: 1, maxLength: 150, size: "max" }), seed, (signs, s) => {
      const n = signs.length;
      const noise = randomMatrix(n, n, s);
      const a = setEntries(columnMajor(n, n), (i, j) =>
        i === j ? signs[i] : (entry(noise, i, j) + entry(noise, j, i)) / (signs[i] === signs[j] ? 2 * n : 9),
      );
      const factor = copy(a, randomMatrix(n, n, s, s % 2 === 0));
      factorCholesky(thread, factor, Float32Array.from(signs));
      const lower = setEntries(columnMajor(n, n), (i, j) => (i >= j ? entry(factor, i, j) : 0));
      const signed = setEntries(columnMajor(n, n), (i, j) => entry(lower, i, j) * signs[j]);
      expect(relativeDifference(plainProduct(signed, transposed(lower)), a)).toBeLessThan(1e-5);
    }),
    { numRuns: 20 },
  );
});

test("a pivot of the wrong sign, or none, is an error that names its row", () => {
  const indefinite = identity(100);
  indefinite.data[80 * 101] = -1;
  expect(() => factorCholesky(thread, indefinite, new Float32Array(100).fill(1))).toThrow(new PivotError(80));
  const singular = identity(50);
  singular.data[33 * 51] = 0;
  expect(() => factorLu(thread, singular)).toThrow(new PivotError(33));
});

test("LU solves systems that need pivoting", async () => {
  await fc.assert(
    fc.property(size(130), size(20), seed, (n, k, s) => {
      const noise = randomMatrix(n, n, s);
      const a = setEntries(columnMajor(n, n), (i, j) => ((i + s) % n === j ? 1 : i === j ? 0 : entry(noise, i, j) / n));
      const x = randomMatrix(n, k, s + 1);
      expect(
        relativeDifference(
          solveLu(thread, factorLu(thread, copy(a, randomMatrix(n, n, s, s % 2 === 0))), plainProduct(a, x)),
          x,
        ),
      ).toBeLessThan(1e-5);
    }),
    { numRuns: 30 },
  );
});

test("orthonormalising keeps W = Q·R even when columns are dependent or zero", () => {
  const w = copy(randomMatrix(400, 12, 3), rowMajor(400, 12));
  setEntries(w, (i, j) => (j === 5 ? entry(w, i, 1) - entry(w, i, 2) : j === 9 ? 0 : entry(w, i, j)));
  const original = clone(w);
  const r = orthonormalize(thread, w);
  expect(relativeDifference(plainProduct(w, r), original)).toBeLessThan(1e-6);

  const independent = copy(randomMatrix(400, 12, 4), rowMajor(400, 12));
  orthonormalize(thread, independent);
  expect(relativeDifference(plainProduct(transposed(independent), independent), identity(12))).toBeLessThan(1e-5);
});

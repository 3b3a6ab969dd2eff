import * as fc from "fast-check";
import { determinant, inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { logEvidence, logMean, logSum, whitenTopography } from "../../core/inverse/causes/evidence.js";
import { addGram, identityRows, times, transposed } from "../../core/math/rows.js";
import { normals, seededRandom } from "../../core/math/sampling.js";

test("the evidence is the density of Student's law, with the cause's maps added to the covariance", async () => {
  const sizes = [
    fc.integer({ min: 3, max: 9 }),
    fc.integer({ min: 0, max: 6 }),
    fc.integer({ min: 1, max: 2 }),
  ] as const;
  await fc.assert(
    fc.property(fc.nat(), ...sizes, (seed, size, count, mapCount) => {
      const random = seededRandom(seed);
      const draw = (rows: number) => Array.from({ length: rows }, () => normals(random, size));
      const [pattern, columns, covariance] = [draw(mapCount), draw(count), identityRows(size)];
      addGram(covariance, draw(size));
      const weights = columns.map(() => 3 * random.uniform());
      const whitened = whitenTopography(pattern, identityRows(size), covariance);
      const ours = logEvidence(
        whitened,
        columns.map((column) => times(whitened.whitening, column)),
        weights,
      );

      if (count > 0) addGram(covariance, transposed(columns.map((column, k) => column.map((v) => v * weights[k]))));
      const whole = new Matrix(covariance.map((row) => [...row]));
      const maps = new Matrix(pattern.map((map) => [...map]));
      const misfit = maps.mmul(inverse(whole)).mmul(maps.transpose()).trace();
      const direct =
        -(mapCount / 2) * Math.log(determinant(whole)) - ((mapCount * size + 10) / 2) * Math.log(10 + misfit);
      expect(ours).toBeCloseTo(direct, 8);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test("sums of logarithms neither overflow nor fail on nothing", () => {
  expect(logSum([1000, 1000])).toBeCloseTo(1000 + Math.LN2, 10);
  expect(logMean([-2000, -Infinity])).toBeCloseTo(-2000 - Math.LN2, 10);
  expect([logSum([]), logMean([-Infinity])]).toEqual([-Infinity, -Infinity]);
});

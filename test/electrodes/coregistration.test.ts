import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FRAME } from "../../core/formats/fif/codes.js";
import { encodeFif, transformTag } from "../../core/formats/fif/write.js";
import { applyAffine, invertAffine, type Affine } from "../../core/geometry/affine.js";
import { add, addScaled, normalize, scale, type Vec3 } from "../../core/geometry/vector.js";
import { median } from "../../core/math/statistics.js";
import { MNI_LANDMARKS } from "../../core/model/landmarks.js";
import { refusalOf } from "../formats/support.js";
import { load, NUMBERS, table, toNoseLeftUp, turn, unmoved, type Move } from "./true-cap.js";

describe("a cap in any frame comes back to its place", () => {
  const angle = fc.double({ min: -Math.PI, max: Math.PI, noNaN: true });
  const frame = fc.tuple(angle, angle, angle).map(
    ([a, b, c]): Move =>
      (point) =>
        add(turn(0, a)(turn(1, b)(turn(2, c)(point))), [a, b, c]),
  );

  test("by its names, in any unit", async () => {
    await fc.assert(
      fc.property(frame, fc.constantFrom(0.001, 0.1, 0.9, 1), async (move, factor) => {
        const { worst, warnings } = await load(
          table((point) => scale(move(point), factor)),
          { align: "scaled" },
        );
        expect(worst).toBeLessThan(0.1);
        expect(warnings).toBe("");
      }),
      { numRuns: 10 },
    );
  });

  test("by its fiducials", async () => {
    await fc.assert(
      fc.property(frame, async (move) => {
        expect((await load(table(move, NUMBERS, MNI_LANDMARKS), { align: "rigid" })).worst).toBeLessThan(0.1);
      }),
      { numRuns: 10 },
    );
  });

  test("from a head of other proportions", async () => {
    const { worst } = await load(
      table(([x, y, z]) => toNoseLeftUp([0.88 * x, 0.97 * y, 0.93 * z])),
      { align: "scaled" },
    );
    expect(worst).toBeLessThan(1);
  });

  test("when an ear point is 12 mm off, by refinement on the scalp, which shows the residual", async () => {
    const fiducials = { ...MNI_LANDMARKS, lpa: add(MNI_LANDMARKS.lpa, [0, 0, -0.012]) };
    // The three points alone would leave the vertex about 10 mm to one side.
    const { misses, notes } = await load(table(toNoseLeftUp, NUMBERS, fiducials), { align: "rigid" });
    expect(median(misses)).toBeLessThan(2.5);
    expect(Number(/([\d.]+) mm \(lpa\)/.exec(notes)![1])).toBeGreaterThan(7);
  });

  test("by the scalp alone, with a warning that the sides were not checked", async () => {
    const { worst, warnings } = await load(
      table((point) => add(point, [0.01, 0.02, 0.04]), NUMBERS),
      { align: "rigid" },
    );
    expect(worst).toBeLessThan(1);
    expect(warnings).toMatch(/Left and right could not be checked/);
  });

  test("but not on a head without landmarks, which could face any way", async () => {
    const shifted = table((point) => add(point, [0, 0, 0.04]));
    expect(await refusalOf(() => load(shifted, { align: "rigid" }, { landmarks: undefined }))).toMatch(
      /which way the head faces/,
    );
  });

  test("by a transform: a matrix, MNE's text, or MNE's FIF in either direction", async () => {
    const toMri: Affine = {
      linear: [
        [0, -1, 0],
        [1, 0, 0],
        [0, 0, 1],
      ],
      shift: [0, -0.02, -0.045],
    };
    const rows = (unit: number) => [...toMri.linear.map((row, i) => [...row, toMri.shift[i] * unit]), [0, 0, 0, 1]];
    const asText = (unit: number) =>
      rows(unit)
        .map((row) => row.join(" "))
        .join("\n");
    const files = {
      "metres.txt": asText(1),
      "mm.csv": `sep=,\nHead to MRI\n${asText(1000).replaceAll(" ", ",")}`,
      "forward.fif": encodeFif([transformTag({ from: FRAME.head, to: FRAME.mri, affine: toMri })]),
      "backward.fif": encodeFif([transformTag({ from: FRAME.mri, to: FRAME.head, affine: invertAffine(toMri) })]),
    };
    const text = table((point) => applyAffine(invertAffine(toMri), point));
    for (const transform of [rows(1000), ...Object.keys(files)])
      expect((await load(text, { transform }, { files })).worst).toBeLessThan(1e-3);
    const transposed = [0, 1, 2, 3].map((j) => rows(1000).map((row) => row[j]));
    expect(await refusalOf(() => load(text, { transform: transposed }))).toMatch(/last row is 0 0 0 1/);
  });

  test("with a warning if a transform leaves it off the scalp, as a forgotten c_ras does", async () => {
    const shiftBy = ([x, y, z]: Vec3) => ({
      transform: [
        [1, 0, 0, x],
        [0, 1, 0, y],
        [0, 0, 1, z],
      ],
    });
    expect((await load(table(unmoved), shiftBy([2, 6, -5]))).warnings).toMatch(/another frame.*scanner RAS/);
    const onHair = table((point) => addScaled(point, normalize(point), 0.004));
    expect((await load(onHair, shiftBy([0, 0, 0]))).warnings).toBe("");
  });

  test("and one that is there already is not moved", async () => {
    const raised = (point: Vec3) => add(point, [0, 0, 0.001]);
    const { misses } = await load(table(raised), { align: "scaled" });
    expect(misses.every((miss) => Math.abs(miss - 1) < 1e-6)).toBe(true);
  });
});

import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { add, scale, subtract, type Vec3 } from "../../core/geometry/vector.js";
import { median } from "../../core/math/statistics.js";
import { mapLandmarks, MNI_LANDMARKS } from "../../core/model/landmarks.js";
import { load, NAMES, NUMBERS, table, toNoseLeftUp, turn, unmoved, type Move } from "./true-cap.js";

const CENTRE: Vec3 = [0, -0.017, 0.005];
const aboutCentre =
  (move: Move): Move =>
  (point) =>
    add(CENTRE, move(subtract(point, CENTRE)));
const turned = (axis: number, degrees: number) => aboutCentre(turn(axis, (degrees * Math.PI) / 180));
const resized = (factor: number) => aboutCentre((point) => scale(point, factor));
const mirror: Move = ([x, y, z]) => [-x, y, z];

describe("a rigid fit", () => {
  test("follows the names, with a warning, when the fiducials would turn the cap", async () => {
    const turns = fc.tuple(fc.constantFrom(0, 1, 2), fc.constantFrom(-1, 1), fc.integer({ min: 30, max: 45 }));
    const property = fc.property(turns, async ([axis, sign, degrees]) => {
      const fiducials = mapLandmarks(MNI_LANDMARKS, turned(axis, sign * degrees));
      const { misses, warnings } = await load(table(toNoseLeftUp, NAMES, fiducials), { align: "rigid" });
      expect(median(misses)).toBeLessThan(3);
      expect(warnings).toMatch(/fitted by their names|misses by/);
    });
    await fc.assert(property, { numRuns: 8, seed: 1 });
  });

  test.each([
    [0.88, /1[123] % too small/],
    [1.14, /1[345] % too large/],
  ])("keeps a cap of %f times the size centred, and says so", async (factor, message) => {
    for (const text of [table(resized(factor)), table(resized(factor), NUMBERS, MNI_LANDMARKS)]) {
      const { positions, warnings } = await load(text, { align: "rigid" });
      expect(warnings).toMatch(message);
      expect(Math.abs(positions[3 * NAMES.indexOf("Cz")])).toBeLessThan(0.003);
    }
  });

  test("is silent about ear points of a lower convention, and about hair", async () => {
    const { nasion, lpa, rpa } = MNI_LANDMARKS;
    const lower = { nasion, lpa: add(lpa, [0, 0, -0.025]), rpa: add(rpa, [0, 0, -0.025]) };
    expect((await load(table(toNoseLeftUp, NAMES, lower), { align: "rigid" })).warnings).toBe("");
    const onHair = table((point) => toNoseLeftUp(resized(1.04)(point)));
    expect((await load(onHair, { align: "rigid" })).warnings).toBe("");
  });
});

describe("without a fit, there is a warning for a cap that is", () => {
  test.each<[string, Move, string[], RegExp]>([
    ["rolled", turned(1, 13), NAMES, /turned by 1[234]°/],
    ["too small", resized(0.92), NAMES, /under the scalp/],
    ["shifted", (point) => add(point, [0.006, 0, 0]), NUMBERS, /another frame/],
  ])("%s", async (_, move, names, message) => expect((await load(table(move, names))).warnings).toMatch(message));
});

test.each([undefined, "rigid", "scaled"] as const)(
  "with align %s, a mirrored cap of numbers is warned of",
  async (align) => {
    expect((await load(table(mirror, NUMBERS), { align })).warnings).toMatch(/left and right/i);
    expect((await load(table(unmoved, NUMBERS), { align })).warnings).toBe("");
  },
);

test("a few numbered electrodes that are left unfitted are not said to be on their own sides", async () => {
  const { warnings } = await load(table(unmoved, NUMBERS.slice(0, 20)), { align: "rigid" });
  expect(warnings).toMatch(/left and right could not be checked/);
});

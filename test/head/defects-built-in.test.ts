import { describe, expect, test } from "vitest";
import { distance, scale, type Vec3 } from "../../core/geometry/vector.js";
import { builtInModel, doubtsOf, effectOf, readingAfter, readingsBefore } from "../../testbed/opening-effects.js";
import { faultsOf, holeIn, seededOpenings, TEMPORAL_POINTS } from "../../testbed/openings.js";
import { cut, volumeOf } from "./cutting.js";

const model = await builtInModel();
const { head } = model;
const asked = (centerMm: Vec3, mm: number) => ({ center: scale(centerMm, 1e-3), diameter: mm / 1000 });

describe("an opening in the built-in head", () => {
  test.each(TEMPORAL_POINTS)("is cut over the front of the temporal lobe, at %d, %d, %d m", async (...center) => {
    for (const diameter of [0.003, 0.014, 0.04]) {
      const hole = await holeIn(head, { center, diameter });
      expect(faultsOf(hole)).toEqual([]);
      expect(distance(hole.middle, center)).toBeLessThan(0.004);
      expect(Math.abs(hole.width - 1)).toBeLessThan(0.06);
    }
  });

  // The crown is nearly a sphere, so most are taken from below the widest part of the skull.
  const seeded = seededOpenings(head, 7, 100).filter(({ center }, k) => k < 5 || center[2] < 0);
  test.each(seeded)("is a sound hole at seeded place %#", async (opening) =>
    expect(faultsOf(await holeIn(head, opening))).toEqual([]),
  );

  test.each([
    ["as a temporal craniotomy", asked([-66, 0, -30], 80)],
    ["around the edge of the brow, with no sliver at its creases", asked([-59.9, 64.2, -14.1], 38.2)],
    ["under a point of the scalp behind the ear", asked([90.6, -44.7, -45.5], 24.9)],
  ])("is cut %s", async (_, opening) => expect(faultsOf(await holeIn(head, opening))).toEqual([]));

  test("adds only what is left of the skull to a craniotomy that it overlaps at the temple", async () => {
    const openings = [asked([-56, 21, -25], 30), asked([-63, 7, -26], 14)].map((o) => ({ ...o, filling: "plug" }));
    const [first, second, both] = await Promise.all(
      [[openings[0]], [openings[1]], openings].map(async (some) =>
        volumeOf(await cut(head, { openings: some }), "plug"),
      ),
    );
    expect((both - first) / second).toBeGreaterThan(0.3);
    expect((both - first) / second).toBeLessThan(0.7);
  });

  test.each<[string, Vec3, RegExp]>([
    ["on the nose", [0, 90, -48], /in the face or the neck/],
    ["on the cheek", [-84, 10, -55], /in the face or the neck/],
    ["on the nape", [0, -112, -62], /in the face or the neck/],
    ["in the jaw", [40, 60, -80], /mm from the skull/],
  ])("is refused %s", (_, center, message) =>
    expect(cut(head, { openings: [asked(center, 14)] })).rejects.toThrow(message),
  );

  test("short-circuits the skull at the temple, and leaves far sources alone", async () => {
    const opening = { center: TEMPORAL_POINTS[0], diameter: 0.014 };
    const hole = await holeIn(head, opening);
    const [before] = await readingsBefore(model, [hole]);
    const effect = effectOf(before, await readingAfter(model, opening, hole));
    expect(doubtsOf(effect)).toEqual([]);
    expect(effect.near).toBeGreaterThan(0.1);
    expect(effect.far).toBeLessThan(0.01);
  });
});

import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../core/errors.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { cross, dot, pointsOf, subtract, type Vec3 } from "../../core/geometry/vector.js";
import { standardPositions } from "../../core/head/montage/standard.js";
import { maximum } from "../../core/math/statistics.js";
import { MNI_LANDMARKS } from "../../core/model/landmarks.js";
import { montageLabels } from "../../core/model/names/sites.js";
import { refusalOf } from "../formats/support.js";
import { missesInMm } from "./support.js";
import { load, NAMES, NUMBERS, scalp, table, toNoseLeftUp, turn, unmoved, type Move } from "./true-cap.js";

const mirror: Move = ([x, y, z]) => [-x, y, z];

describe("left and right never swap in silence", () => {
  const swappedEars = { ...MNI_LANDMARKS, lpa: MNI_LANDMARKS.rpa, rpa: MNI_LANDMARKS.lpa };

  test("a mirrored file is refused, or mirrored back with a warning when a fit is asked for", async () => {
    expect(await refusalOf(() => load(table(mirror)))).toMatch(/left and right are swapped/);
    const { worst, warnings } = await load(table(mirror), { align: "rigid" });
    expect(worst).toBeLessThan(0.1);
    expect(warnings).toMatch(/mirrored back/);
  });

  test("without landmarks it is refused too, but for a leadfield alone, whose meshes may be left-handed", async () => {
    const bare = { landmarks: undefined };
    for (const text of [table(mirror), table(mirror, NUMBERS, MNI_LANDMARKS)]) {
      for (const options of [{}, { align: "rigid" } as const])
        expect(await refusalOf(() => load(text, options, bare))).toMatch(/are swapped/);
      expect((await load(text, {}, { ...bare, forLeadfield: true })).warnings).toMatch(/are swapped/);
    }
    expect((await load(table(unmoved), {}, bare)).warnings).toBe("");
  });

  test("a clinical cap in any frame, unit, hand and spelling ends on its own side, or is refused", async () => {
    const clinical = montageLabels("10-20").filter((name) => !/^(Fp|O)z/.test(name));
    const older: Record<string, string> = { T7: "T3", T8: "T4", P7: "T5", P8: "T6" };
    const spelling = fc.constantFrom(
      (name: string) => name,
      (name: string) => `EEG ${(older[name] ?? name).toUpperCase()}-REF`,
      (name: string) => `EEG ${older[name] ?? name}-LE`,
      (name: string) => `POL ${name}`,
      (name: string) => name.padEnd(4, "."),
    );
    const names = [...clinical, "T1", "T2", "A1", "A2"];
    const truth = standardPositions(names, new TriangleTree(scalp), MNI_LANDMARKS) as Vec3[];
    const cases = fc.record({
      spelling,
      order: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
      signs: fc.array(fc.constantFrom(1, -1), { minLength: 3, maxLength: 3 }),
      unit: fc.constantFrom(1000, 1000, 100, 1),
      align: fc.constantFrom(undefined, "rigid" as const, "scaled" as const),
      landmarks: fc.constantFrom(MNI_LANDMARKS, undefined),
    });
    const property = fc.property(cases, async ({ spelling, order, signs, unit, align, landmarks }) => {
      const rows = names.map((name, e) => [
        spelling(name),
        ...order.map((axis, i) => unit * signs[i] * truth[e][axis]),
      ]);
      const text = [...rows, ["POL X1", "", "", ""]].map((row) => row.join("\t")).join("\n");
      const loaded = await load(text, { align }, { landmarks }).catch((error: unknown) => {
        expect(error).toBeInstanceOf(InputError);
        expect(align === "scaled" && landmarks, String(error)).toBeFalsy();
      });
      if (!loaded) return;
      const at = (name: string) => pointsOf(loaded.positions)[names.indexOf(name)];
      const up = cross(subtract(at("T8"), at("T7")), subtract(at("Fp1"), at("O1")));
      expect(dot(up, subtract(at("Cz"), at("T7")))).toBeGreaterThan(0);
      if (landmarks && (align || unit === 1000))
        expect(maximum(missesInMm(pointsOf(loaded.positions), truth))).toBeLessThan(0.1);
    });
    await fc.assert(property, { numRuns: 60 });
  });

  test("a numbered cap is turned by the frame that its BIDS file names, and refused unturned", async () => {
    const files = {
      "electrodes.tsv": table(toNoseLeftUp, NUMBERS),
      "coordsystem.json": '{"EEGCoordinateSystem": "CTF", "EEGCoordinateUnits": "mm"}',
    };
    expect((await load("", { file: "electrodes.tsv", align: "rigid" }, { files })).worst).toBeLessThan(1);
    expect(await refusalOf(() => load("", { file: "electrodes.tsv" }, { files }))).toMatch(/nose points another way/);
  });

  test("names that belong to other positions are not fitted", async () => {
    const text = table(toNoseLeftUp, NAMES.toSorted());
    expect(await refusalOf(() => load(text, { align: "scaled" }))).toMatch(/do not lie as those names say/);
  });

  test("a cap that is on back to front is refused, though it lies near the scalp", async () => {
    expect(await refusalOf(() => load(table(([x, y, z]) => [-x, -y - 0.033, z])))).toMatch(/another frame/);
  });

  test("two swapped electrodes are named, and do not spoil the fit", async () => {
    const names = NAMES.map((name) => ({ C3: "C4", C4: "C3" })[name] ?? name);
    const { worst, warnings } = await load(table(toNoseLeftUp, names), { align: "scaled" });
    expect(worst).toBeLessThan(0.1);
    expect(warnings).toMatch(/far from where their names say: "C4" and "C3"\./);
  });

  test("a swap across the midline is named, however near the two are", async () => {
    const names = NAMES.map((name) => ({ AF3: "AF4", AF4: "AF3", I1: "I2", I2: "I1" })[name] ?? name);
    const { warnings } = await load(table(([x, y, z]) => [0.8 * x, y, z], names));
    for (const name of ["AF3", "AF4", "I1", "I2"]) expect(warnings).toContain(`"${name}"`);
  });

  test("swapped ear points are refused, in the file and in the study", async () => {
    expect(await refusalOf(() => load(table(toNoseLeftUp, NUMBERS, swappedEars), { align: "rigid" }))).toMatch(
      /ear points are swapped/,
    );
    expect(await refusalOf(() => load(table(toNoseLeftUp, NAMES, swappedEars), { align: "rigid" }))).toMatch(
      /names or the fiducials are swapped/,
    );
    expect(await refusalOf(() => load(table(toNoseLeftUp), {}, { landmarks: swappedEars }))).toMatch(/upside down/);
  });

  test("a cap with neither names nor fiducials is refused when its axes are not the head's", async () => {
    for (const move of [toNoseLeftUp, turn(2, Math.PI), turn(0, Math.PI)]) {
      expect(await refusalOf(() => load(table(move, NUMBERS), { align: "scaled" }))).toMatch(/tell left from right/);
    }
  });
});

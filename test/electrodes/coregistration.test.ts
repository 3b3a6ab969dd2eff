import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../core/errors.js";
import { FRAME } from "../../core/formats/fif/codes.js";
import { encodeFif, transformTag } from "../../core/formats/fif/write.js";
import { applyAffine, invertAffine, type Affine } from "../../core/geometry/affine.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import {
  add,
  addScaled,
  cross,
  dot,
  normalize,
  pointsOf,
  scale,
  subtract,
  type Vec3,
} from "../../core/geometry/vector.js";
import { standardPositions } from "../../core/head/montage/standard.js";
import { maximum, median } from "../../core/math/statistics.js";
import { FIDUCIALS, mapLandmarks, MNI_LANDMARKS, type Landmarks } from "../../core/model/landmarks.js";
import { montageLabels } from "../../core/model/names/sites.js";
import { loadElectrodes, type ElectrodeContext } from "../../core/study/load/electrodes.js";
import { loadLandmarks } from "../../core/study/load/landmarks.js";
import type { ElectrodeOptions } from "../../core/study/schema/electrodes.js";
import { quietTask } from "../../core/task.js";
import { expectClose, memoryFiles, refusalOf, type Contents } from "../formats/support.js";
import { listeningTask } from "../support/run.js";
import { missesInMm, templateScalp } from "./support.js";

const scalp = await templateScalp();
const NAMES = montageLabels("10-10").filter((name) => !name.startsWith("N"));
const NUMBERS = NAMES.map((_, e) => `EEG ${e + 1}`);
const TRUTH = standardPositions(NAMES, new TriangleTree(scalp), MNI_LANDMARKS) as Vec3[];

type Move = (point: Vec3) => Vec3;
const unmoved: Move = (point) => point;
const mirror: Move = ([x, y, z]) => [-x, y, z];
const toNoseLeftUp: Move = ([x, y, z]) => [y + 0.02, -x, z + 0.045];
const turn =
  (axis: number, angle: number): Move =>
  (point) => {
    const turned: [number, number, number] = [...point];
    const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
    turned[a] = Math.cos(angle) * point[a] - Math.sin(angle) * point[b];
    turned[b] = Math.sin(angle) * point[a] + Math.cos(angle) * point[b];
    return turned;
  };

/** The true cap as a table in mm, in another frame. */
function table(move: Move, names = NAMES, fiducials?: Landmarks) {
  const rows = names.map((name, e): [string, Vec3] => [name, TRUTH[e]]);
  if (fiducials) rows.push(...FIDUCIALS.map((name): [string, Vec3] => [name, fiducials[name]]));
  return rows.map(([name, point]) => `${name}\t${scale(move(point), 1000).join("\t")}\n`).join("");
}

async function load(
  text: string,
  options: ElectrodeOptions = {},
  more: Partial<Omit<ElectrodeContext, "files">> & { files?: Contents } = {},
) {
  const task = listeningTask();
  const context = {
    folder: "",
    units: "mm",
    scalp,
    landmarks: MNI_LANDMARKS,
    ...more,
    files: memoryFiles({ "cap.txt": text, ...more.files }),
  } as const;
  const loaded = await loadElectrodes({ file: "cap.txt", ...options }, context, task);
  const misses = missesInMm(pointsOf(loaded.positions).slice(0, TRUTH.length), TRUTH);
  return {
    ...loaded,
    misses,
    worst: maximum(misses),
    warnings: task.warnings.join("\n"),
    notes: task.notes.join("\n"),
  };
}

describe("a cap in any frame comes back to its place", () => {
  const angle = fc.double({ min: -Math.PI, max: Math.PI, noNaN: true });
  const frame = fc.tuple(angle, angle, angle).map(
    ([a, b, c]): Move =>
      (point) =>
        add(turn(0, a)(turn(1, b)(turn(2, c)(point))), [a, b, c]),
  );

  test("by its names, in any unit", async () => {
    await fc.assert(
      fc.asyncProperty(frame, fc.constantFrom(0.001, 0.1, 0.9, 1), async (move, factor) => {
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
      fc.asyncProperty(frame, async (move) => {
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
    const property = fc.asyncProperty(cases, async ({ spelling, order, signs, unit, align, landmarks }) => {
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

describe("the study's electrodes", () => {
  const inPlace = table(unmoved);

  test("a rigid fit names the unit that would fit, and the study can give it", async () => {
    const centimetres = table((point) => scale(toNoseLeftUp(point), 0.1));
    expect(await refusalOf(() => load(centimetres, { align: "rigid" }))).toMatch(/would fit if read as cm/);
    expect((await load(centimetres, { align: "rigid", units: "cm" })).worst).toBeLessThan(0.1);
  });

  test("implanted contacts follow the fit and take no part in it", async () => {
    const contact: Vec3 = [-0.03, -0.01, -0.02];
    const text = `${table(toNoseLeftUp)}Hip1\t${scale(toNoseLeftUp(contact), 1000).join("\t")}\n`;
    const { implanted, positions } = await load(text, { align: "rigid", implanted: ["hip*"] });
    expect(implanted.indexOf(true)).toBe(NAMES.length);
    expect(missesInMm(pointsOf(positions).slice(-1), [contact])[0]).toBeLessThan(0.1);
    expect(await refusalOf(() => load(text, { implanted: ["Hop1"] }))).toMatch(/No electrode is named "Hop1"/);
  });

  // The 10 % ring, 18° above the ears, and the vertex.
  const ANGLES = "Site Theta Phi\nT7 -72 0\nT8 72 0\nFpz 72 90\nOz 72 -90\nCz 0 0\n";

  test("angles, in degrees or radians, keep their directions on a round head that faces any way", async () => {
    const sphere = icosphere(4);
    const round = {
      scalp: { ...sphere, vertices: sphere.vertices.map((value) => 0.08 * value) },
      landmarks: { nasion: [0.08, 0, 0], inion: [-0.08, 0, 0], lpa: [0, 0.08, 0], rpa: [0, -0.08, 0] },
    } as const;
    const [out, up] = [Math.sin(0.4 * Math.PI), Math.cos(0.4 * Math.PI)].map((share) => 0.08 * share);
    const exact = [0, out, up, 0, -out, up, out, 0, up, -out, 0, up, 0, 0, 0.08];
    for (const text of [ANGLES, ANGLES.replace(/\d+\b(?<!T\d)/g, (degrees) => String((+degrees * Math.PI) / 180))])
      expectClose((await load(text, {}, round)).positions, exact, 0.0002);
  });

  test("a unit sphere is not taken for a slip of the unit", async () => {
    const directions = table((point) => scale(normalize(point), 0.001));
    expect(await refusalOf(() => load(directions))).toMatch(/sphere of radius 1.*"align": "scaled"/);
  });

  test("a file's name does not make a template of it, and the study may", async () => {
    const files = { "standard_template.txt": inPlace };
    expect((await load(inPlace, { file: "standard_template.txt" }, { files })).origin).toBe("measured");
    expect((await load(inPlace, { origin: "template" })).origin).toBe("template");
    const older = Object.entries({ T7: "T3", T8: "T4", P7: "T5", P8: "T6" }).map(
      ([name, old]) => `${old}\t${scale(TRUTH[NAMES.indexOf(name)], 1000).join("\t")}\n`,
    );
    expect((await load(inPlace + older.join(""))).origin).toBe("template");
  });

  test("templates are told from measurements", async () => {
    const context = { files: memoryFiles({}), folder: "", units: "mm", scalp, landmarks: MNI_LANDMARKS } as const;
    const montage = await loadElectrodes({ montage: ["EEG T3-REF", "Cz"] }, context, quietTask);
    expect(montage).toMatchObject({ origin: "template", names: ["EEG T3-REF", "Cz"] });
    expect(pointsOf(montage.positions)[0]).toEqual(TRUTH[NAMES.indexOf("T7")]);
    expect((await load(inPlace)).origin).toBe("measured");

    expect((await load(ANGLES)).origin).toBe("template");

    expect(await refusalOf(() => loadElectrodes({ montage: ["Cz", "Q9"] }, context, quietTask))).toMatch(/"Q9"/);
    expect(
      await refusalOf(() => loadElectrodes({ montage: "10-20" }, { ...context, landmarks: undefined }, quietTask)),
    ).toMatch(/Add "landmarks"/);
  });

  test("landmarks come from the study or a file, and must lie on the scalp", async () => {
    const context = {
      files: memoryFiles({ "f.sfp": "nas 0 9 -4\nlpa -8 -2 -5\nrpa 8 -2 -5\n" }),
      folder: "",
      units: "cm",
    } as const;
    const given = await loadLandmarks({ nasion: [0, 9, -4], lpa: [-8, -2, -5], rpa: [8, -2, -5] }, context, quietTask);
    expect(given.nasion).toEqual([0, 0.09, -0.04]);
    expect(await loadLandmarks("f.sfp", context, quietTask)).toEqual(given);
    expect(
      await refusalOf(() => load(inPlace, {}, { landmarks: mapLandmarks(given, (point) => scale(point, 10)) })),
    ).toMatch(/from the scalp/);
  });
});

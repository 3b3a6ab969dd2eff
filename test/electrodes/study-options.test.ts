import { describe, expect, test } from "vitest";
import { icosphere } from "../../core/geometry/icosphere.js";
import { normalize, pointsOf, scale, type Vec3 } from "../../core/geometry/vector.js";
import { mapLandmarks, MNI_LANDMARKS } from "../../core/model/landmarks.js";
import { loadElectrodes } from "../../core/study/load/electrodes.js";
import { loadLandmarks } from "../../core/study/load/landmarks.js";
import { quietTask } from "../../core/task.js";
import { expectClose, memoryFiles, refusalOf } from "../formats/support.js";
import { missesInMm } from "./support.js";
import { load, NAMES, scalp, table, toNoseLeftUp, TRUTH, unmoved } from "./true-cap.js";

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
    ).toMatch(/Give the landmarks \("landmarks"/);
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

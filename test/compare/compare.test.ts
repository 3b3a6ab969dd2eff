import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compareAll, type Contender } from "../../core/compare/index.js";
import { writeNpy } from "../../core/formats/binary/npy.js";
import type { ImportedLeadfield } from "../../core/formats/leadfields/imported.js";
import { encodeLeadfield } from "../../core/formats/leadfields/index.js";
import { readVolume } from "../../core/formats/volumes/index.js";
import { pickPoints } from "../../core/geometry/bounds.js";
import { pointAt } from "../../core/geometry/vector.js";
import { maximum } from "../../core/math/statistics.js";
import type { Model } from "../../core/model/model.js";
import { nearestSampler } from "../../core/model/sampler.js";
import { quietTask } from "../../core/task.js";
import { compareFiles } from "../../host/compare/compare.js";
import { nodeFiles } from "../../host/files.js";
import { sphereElectrodes, sphereGain, sphereModel, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { listeningTask, scratchFolder } from "../support/run.js";
import { ELECTRODES, SOURCES, summaryIn, withSkull } from "./support.js";

const exactLeadfield = (sources = SOURCES, skull = 0.011) => ({
  electrodes: sphereElectrodes(THREE_LAYERS, ELECTRODES).names.map((name, e) => ({
    name,
    position: pointAt(ELECTRODES, e),
  })),
  sources: { positions: sources },
  gain: sphereGain(withSkull(skull), ELECTRODES, sources),
});

function save(path: string, leadfield = exactLeadfield()) {
  const landmarks = {
    nasion: [0.01, 0.098, -0.017],
    lpa: [-0.098, 0.005, -0.02],
    rpa: [0.098, -0.01, -0.017],
  } as const;
  for (const file of encodeLeadfield(path, leadfield, { landmarks }, quietTask)) writeFileSync(file.path, file.bytes);
  return path;
}

describe("leadfields from files", () => {
  test("agree in every format, whatever its frame and the order of its sources", async () => {
    const folder = scratchFolder();
    const reversed = exactLeadfield(pickPoints(SOURCES, [...Array(24).keys()].reverse()));
    const files = [
      ...["L.npy", "L-fwd.fif", "ft.mat", "headmodel.mat"].map((name) => save(join(folder, name))),
      save(join(folder, "back.npy"), reversed),
    ];
    const { pairs, depths } = await compareFiles(files, { out: folder }, quietTask);
    expect(pairs.map(({ error }) => maximum(error) < 1e-5)).toEqual([true, true, true, true]);
    expect(depths?.from).toBe("nearest electrode");
    expect(summaryIn(folder).warnings).toEqual([expect.stringMatching(/^headmodel.mat: .*change of frame/)]);
  });

  test("give maps that hold each source's value, and a page in which names stay text", async () => {
    const folder = scratchFolder();
    const files = [save(join(folder, "a.npy")), save(join(folder, "<img src=x>&.npy"), exactLeadfield(SOURCES, 0.003))];
    const { pairs } = await compareFiles(files, { out: folder }, quietTask);
    const volume = await readVolume(nodeFiles, join(folder, "pair-1.nii.gz"), quietTask);
    pairs[0].rdm.forEach((value, source) =>
      expect(nearestSampler(volume, 0)(pointAt(SOURCES, source))).toBeCloseTo(value, 5),
    );
    expect(nearestSampler(volume, 1)(pointAt(SOURCES, 3))).toBeCloseTo(pairs[0].magnitude[3], 5);
    const page = readFileSync(join(folder, "comparison.html"), "utf8");
    expect(page).toContain("RDM against depth");
    expect(page).not.toMatch(/<img|NaN|undefined/);
  });

  test("leave nothing of an earlier comparison in their folder", async () => {
    const folder = scratchFolder();
    const [a, b] = ["a.npy", "pair-1.npy"].map((name) => save(join(folder, name)));
    await compareFiles([a, b, b], { out: folder }, quietTask);
    await compareFiles([a, a], { out: folder }, quietTask);
    expect(readdirSync(folder).filter((name) => name.startsWith("pair"))).toEqual(
      [".csv", ".nii.gz", ".npy", ".npy.json"].map((ending) => `pair-1${ending}`),
    );
  });

  test("without names or positions have no shift, and must fit each other", async () => {
    const folder = scratchFolder();
    const bare = (name: string, rows: number, columns: number) => {
      writeFileSync(join(folder, name), writeNpy(exactLeadfield().gain.slice(0, rows * columns), [rows, columns]));
      return join(folder, name);
    };
    const whole = bare("a.npy", 32, 72);
    const compare = (other: string, first = whole) =>
      compareFiles([first, other], { out: join(folder, "out") }, quietTask);
    await expect(compare(bare("b.npy", 31, 72))).rejects.toThrow(/31 rows without names, and a.npy has 32/);
    await expect(compare(bare("c.npy", 32, 69), save(join(folder, "L.npy")))).rejects.toThrow(
      /23 sources, without positions, and L.npy has 24/,
    );
    await expect(compareFiles([whole], { out: folder }, quietTask)).rejects.toThrow(/nothing to compare/);
    expect(existsSync(join(folder, "out"))).toBe(false);
    await compare(whole);
    expect(summaryIn(join(folder, "out")).pairs[0]).toMatchObject({ rdm: { max: 0 }, shift: null });
  });
});

describe("sources that differ", () => {
  const study = (label: string, sources: Float64Array): Contender => ({
    label,
    model: sphereModel(THREE_LAYERS, 1, ELECTRODES, sources),
  });
  const bySeries = async (studies: readonly { model: Model }[]) =>
    studies.map(({ model }) => exactLeadfield(model.sources.positions).gain);
  const unsolved = () => expect.unreachable("It was solved before it was refused.");
  const file = (label: string, sourcePositions: Float64Array, more: Partial<ImportedLeadfield> = {}): Contender => ({
    label,
    imported: {
      format: "",
      frame: "",
      electrodeCount: 32,
      gain: exactLeadfield(sourcePositions).gain,
      sourcePositions,
      ...more,
    },
  });
  const OTHERS = spiralPoints(10, 0.04);

  test("are refused before anything is solved", async () => {
    const refusal = (other: Contender) =>
      expect(compareAll([study("a", SOURCES), other], {}, unsolved, quietTask)).rejects;
    await refusal(study("b", OTHERS)).toThrow(/b: It has 10 sources, and a has 24. Add --recompute/);
    await refusal(
      study(
        "b",
        SOURCES.map((value) => value + 0.001),
      ),
    ).toThrow(/is 1.7 mm from its counterpart/);
    await refusal(
      file(
        "b",
        SOURCES.map((value, i) => (i % 3 ? value : -value)),
      ),
    ).toThrow(/not those of a/);
    await expect(
      compareAll([file("a", SOURCES), file("b", OTHERS)], { recompute: true }, unsolved, quietTask),
    ).rejects.toThrow(/10 sources/);
  });

  const raised = (points: Float64Array, metres: number) => points.map((value, i) => value + (i % 3 === 2 ? metres : 0));

  test("are no change of frame if the electrodes stayed where they were", async () => {
    const both = [study("a", SOURCES), file("b", raised(SOURCES, 0.008), { electrodePositions: ELECTRODES })];
    await expect(compareAll(both, {}, unsolved, quietTask)).rejects.toThrow(/is 8 mm from its counterpart/);
    const { pairs } = await compareAll(both, { recompute: true }, bySeries, quietTask);
    expect(maximum(pairs[0].error)).toBeLessThan(1e-12);
  });

  test("are not recomputed at positions of another frame, nor under an array that has none", async () => {
    const refusal = (...others: Contender[]) =>
      expect(compareAll([study("a", SOURCES), ...others], { recompute: true }, unsolved, quietTask)).rejects;
    const elsewhere = file("b", raised(OTHERS, 0.03), { electrodePositions: raised(ELECTRODES, 0.03) });
    await refusal(elsewhere).toThrow(/a: It is in another frame than b/);
    const bare = file("c", SOURCES, { sourcePositions: undefined });
    await refusal(file("b", spiralPoints(24, 0.04)), bare).toThrow(/c: It has no positions/);
  });

  test("that one head cannot hold are refused with the way round", async () => {
    const small = { label: "b", model: sphereModel([{ radius: 0.06, conductivity: 0.33 }], 1, 32, OTHERS) };
    await expect(compareAll([study("a", SOURCES), small], { recompute: true }, unsolved, quietTask)).rejects.toThrow(
      /outside the head.*Name b first/,
    );
  });

  test.each([
    ["the first study's", study, 24],
    ["a file's", file, 10],
  ])("are recomputed on request at %s", async (_, second, count) => {
    const task = listeningTask();
    const { pairs } = await compareAll([study("a", SOURCES), second("b", OTHERS)], { recompute: true }, bySeries, task);
    expect(pairs[0].error).toHaveLength(count);
    expect(maximum(pairs[0].error)).toBeLessThan(1e-12);
    expect(task.notes.join()).toMatch(/solved at the sources of/);
  });
});

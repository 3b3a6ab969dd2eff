import { describe, expect, test } from "vitest";
import { transformPoints } from "../../core/geometry/affine.js";
import { invert, matrixOf, multiply, transpose, type Matrix3 } from "../../core/geometry/matrix3.js";
import { normalize } from "../../core/geometry/vector.js";
import { buildHead } from "../../core/head/build.js";
import { addDefects } from "../../core/head/defects/index.js";
import { isFlagged } from "../../core/head/placing/reliability.js";
import { smoothHead } from "../../core/head/smooth.js";
import { maximum, median } from "../../core/math/statistics.js";
import type { Conductivity } from "../../core/model/conductivity.js";
import { conducts } from "../../core/model/head.js";
import type { Model } from "../../core/model/model.js";
import { loadModel } from "../../core/study/load/index.js";
import { readStudy, resolveStudy, type Study } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import {
  sphereElectrodes,
  sphereGain,
  sphereHead,
  sphereSurfaces,
  spiralPoints,
  THREE_LAYERS,
} from "../../testbed/heads.js";
import { sharedPath } from "../../testbed/machine.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { caseGain, caseModel, solved } from "../../testbed/solve.js";
import { noShared } from "../support/needs.js";
import { againstSeries, CAP, errorsOf, iso, modelOf } from "./against-series.js";

const load = (study: Study) => loadModel(study, nodeFiles, quietTask);

describe("against the series of spheres", () => {
  const sources = spiralPoints(20, 0.045);

  test("an opening and a cavity that are filled with what they replace change nothing", async () => {
    const whole = smoothHead(sphereHead(THREE_LAYERS, 2), quietTask);
    const defects = {
      openings: [{ center: [0.01, 0, 0.09] as const, diameter: 0.06, filling: "graft" }],
      lesions: [{ shape: { center: [0.02, 0, 0.08] as const, diameter: 0.0238 }, filling: "scar" }],
    };
    const head = await addDefects(whole, defects, { graft: iso(0.011), scar: iso(0.33) }, "", quietTask);
    const errors = await againstSeries(head, THREE_LAYERS, sources);
    expect(maximum(errors)).toBeLessThan(0.015);
  });

  test("smoothing halves the error of stretched spheres, and without it the bad sources are flagged", async () => {
    // prettier-ignore
    const stretch: Matrix3 = [[1.25, 0.2, 0], [0, 1, -0.1], [0, 0, 0.8]];
    const stretched = (points: Float64Array) => transformPoints({ linear: stretch, shift: [0, 0, 0] }, points);
    const layers = THREE_LAYERS.with(1, { radius: 0.092, conductivity: 0.004125 });
    const square = multiply(stretch, transpose(stretch));
    const tensor = (k: number): Conductivity => ({
      kind: "tensor",
      tensor: matrixOf((i, j) => layers[k].conductivity * square[i][j]),
    });
    const surfaces = sphereSurfaces(layers, 3).map((s) => ({
      ...s,
      mesh: { ...s.mesh, vertices: stretched(s.mesh.vertices) },
    }));
    const head = buildHead({ brain: tensor(0), skull: tensor(1), scalp: tensor(2) }, surfaces, quietTask);
    const round = Float64Array.from(
      [0.49, 0.78, 0.88, 0.93, 0.97].flatMap((share) => [...spiralPoints(20, share * 0.087)]),
    );
    const exact = transformPoints(
      { linear: transpose(invert(stretch)), shift: [0, 0, 0] },
      sphereGain(layers, CAP.positions, round),
    );
    const [flat, smooth] = [head, smoothHead(head, quietTask)].map((each) =>
      modelOf(each, stretched(round), { ...CAP, positions: stretched(CAP.positions) }),
    );
    const [before, after] = [await errorsOf(flat, exact), await errorsOf(smooth, exact)];
    expect(median(after)).toBeLessThan(median(before) / 2);
    const flags = Array.from(flat.sources.expectedErrors, isFlagged);
    expect(maximum(before)).toBeGreaterThan(0.025);
    expect(flags.filter((flag, s) => before[s] > 0.025 && !flag)).toEqual([]);
    expect(flags.slice(0, 40)).not.toContain(true);
  });
});

describe.skipIf(noShared())("against the reference cases", () => {
  test("on spheres-642, smoothing halves OpenMEEG's error, and without it the bad sources are flagged", async () => {
    const study = await readStudy(nodeFiles, sharedPath("cases", "spheres-642", "study.json"));
    const exact = caseGain("spheres-642", "exact.npy");
    const byDepth = (gain: Float64Array) =>
      [0, 20, 40, 60, 80].map((first) => median(relativeErrors(gain, exact, 100).subarray(first, first + 20)));
    const flat = await load(study);
    const [before, after] = [
      await solved(flat),
      await solved(await load({ ...study, head: { ...study.head, smooth: true } })),
    ];
    expect(after.stats.unknowns).toBeLessThanOrEqual(2 * before.stats.unknowns);
    const limits = byDepth(caseGain("spheres-642", "openmeeg.npy")).map((error, k) => (k < 4 ? error / 2 : 0.014));
    byDepth(after.gain).forEach((error, k) => expect(error).toBeLessThan(limits[k]));

    const flags = Array.from(flat.sources.expectedErrors, isFlagged);
    const errors = relativeErrors(before.gain, exact, 100);
    expect(new Set(flags.filter((_, source) => errors[source] > 0.025))).toEqual(new Set([true]));
    expect(flags.slice(0, 40)).not.toContain(true);
  });

  test("a hole cut into plain spheres matches the finite elements", async () => {
    const given = await caseModel("skull-hole");
    const layers = [0.33, 1.79, 0.0132, 0.33].map((conductivity, k) => ({
      conductivity,
      radius: [0.078, 0.081, 0.085, 0.089][k],
    }));
    const openings = [{ center: [0, 0, 0.085] as const, diameter: 2 * 0.085 * Math.sin((8 * Math.PI) / 180) }];
    const head = await addDefects(sphereHead(layers, 3), { openings }, {}, "", quietTask);
    const cap = sphereElectrodes(layers, Float64Array.from(given.electrodes.flatMap(({ position }) => position)));
    const errors = await errorsOf(modelOf(head, given.sources.positions, cap), caseGain("skull-hole", "reference.npy"));
    expect(median(errors)).toBeLessThan(0.02);
    expect(maximum(errors)).toBeLessThan(0.04);
  });

  async function openMeegModel(name: string, separate?: number) {
    const files = { head: { geom: `${name}.geom`, separate }, electrodes: `${name}.patches`, sources: `${name}.dip` };
    const path = sharedPath("data", "heads", "openmeeg_nonnested", name, "study.json");
    return load(await resolveStudy(nodeFiles, { version: 1, units: "m", ...files }, path));
  }

  /** Their inner compartments all conduct alike, so these heads are three spheres, coarsely meshed. */
  async function errorOfOpenMeegHead(model: Model) {
    const layers = [1, 0.0125, 1].map((conductivity, k) => ({ conductivity, radius: [0.87, 0.92, 1][k] }));
    const electrodes = Float64Array.from(model.electrodes.flatMap(({ position }) => normalize(position)));
    return median(await errorsOf(model, sphereGain(layers, electrodes, model.sources.positions)));
  }

  test.each(["NNa2", "NNb2", "NNc2"])("OpenMEEG's Head%s solves from its .geom", async (name) =>
    expect(await errorOfOpenMeegHead(await openMeegModel(`Head${name}`))).toBeLessThan(0.07),
  );

  test("OpenMEEG's HeadNNa1, whose brain pokes through its skull, solves once they may be parted", async () => {
    await expect(openMeegModel("HeadNNa1")).rejects.toThrow(
      /south.tri: The surface crosses skull.tri .* 6.6 mm .* Part them .*"separate": 0.02 in/,
    );
    await expect(openMeegModel("HeadNNa1", 0.002)).rejects.toThrow(/crosses skull.tri/);
    const error = await errorOfOpenMeegHead(await openMeegModel("HeadNNa1", 0.02));
    expect(error).toBeLessThan(0.2);
  });

  test.each(["MN1", "MN3"])("OpenMEEG's Head%s, which holds insulators, loads from its .geom", async (name) => {
    const { head } = await openMeegModel(`Head${name}`);
    expect(
      head.tissues
        .slice(1)
        .filter(conducts)
        .map((tissue) => tissue.name),
    ).toEqual(["Skull", "Scalp"]);
    expect(head.tissues.length).toBeGreaterThan(3);
  });
});

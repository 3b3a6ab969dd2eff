import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { refinedHead } from "../../core/compare/convergence.js";
import { signedVolume } from "../../core/geometry/mesh.js";
import { scalpMesh } from "../../core/head/locate.js";
import { maximum, median } from "../../core/math/statistics.js";
import { loadModel } from "../../core/study/load/index.js";
import { readStudy } from "../../core/study/read.js";
import { withConductivity } from "../../core/study/variations.js";
import { quietTask } from "../../core/task.js";
import { sweepStudy } from "../../host/compare/sweep.js";
import { nodeFiles } from "../../host/files.js";
import { solveStudy } from "../../host/leadfield.js";
import { sphereHead, THREE_LAYERS } from "../../testbed/heads.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { finiteElementPath } from "../support/finite-elements.js";
import { headfield } from "../support/run.js";
import { gainIn, spheres } from "./support.js";

describe("a sweep", () => {
  test("of formulations solves by each", async () => {
    const { study, out } = spheres();
    const { pairs } = await sweepStudy(
      study,
      { kind: "formulation", values: ["double-layer", "symmetric"] },
      { out },
      quietTask,
    );
    const alone = await solveStudy(study, { formulation: "double-layer" }, quietTask);
    expect(maximum(relativeErrors(gainIn(out, "pair-1.npy"), alone.leadfield.gain, 24))).toBeLessThan(1e-6);
    expect(median(pairs[0].error)).toBeGreaterThan(1e-4);
    expect(maximum(pairs[1].error)).toBe(0);
  });

  test("keeps a shell's anisotropy, and refuses a tissue that the head lacks", async () => {
    const study = await readStudy(
      nodeFiles,
      spheres(THREE_LAYERS.with(1, { ...THREE_LAYERS[1], tangential: 0.11 }), 1).study,
    );
    const loaded = { study, model: await loadModel(study, nodeFiles, quietTask), files: nodeFiles };
    const { head } = await withConductivity(loaded, "skull", 0.022, quietTask);
    expect(head.tissues.find(({ name }) => name === "skull")!.conductivity).toEqual({
      kind: "shell",
      radial: 0.022,
      tangential: 0.22,
    });
    await expect(withConductivity(loaded, "skul", 0.02, quietTask)).rejects.toThrow(/the tissues are .*"skull"/);
  });

  test.each([
    [[], /takes one range/],
    [["--conductivity", "skull=0,01"], /point for decimals/],
    [["--conductivity", "skull=0.01", "--conductivity", "scalp=0.2"], /takes one range/],
  ])("refuses %j", async (flags, message) => {
    const { study, out } = spheres(THREE_LAYERS, 0);
    const { status, stderr } = await headfield("sweep", study, ...flags, "--out", out);
    expect([status, existsSync(out)]).toEqual([2, false]);
    expect(stderr).toMatch(message);
  });
});

describe("a sweep of the tissue around a wire", () => {
  test("changes what the wire adds to it", async () => {
    const study = await readStudy(nodeFiles, finiteElementPath("one-fiber", "study.json"));
    const model = await loadModel(study, nodeFiles, quietTask);
    const { head } = await withConductivity({ study, model, files: nodeFiles }, "brain", 0.1, quietTask);
    const [along, around] = [study.head.fibers!.conductivity, study.head.tissues!.brain as number];
    const ratio = head.fibers![0].conductances[0] / model.head.fibers![0].conductances[0];
    expect(ratio).toBeCloseTo((along - 0.1) / (along - around), 9);
  });
});

describe("the convergence check", () => {
  test("refines toward the sphere, or keeps the facets", () => {
    const head = sphereHead(THREE_LAYERS, 2);
    const missing = (each: typeof head) => 1 - signedVolume(scalpMesh(each)) / ((4 / 3) * Math.PI * 0.1 ** 3);
    expect(missing(refinedHead(head, "facets"))).toBeCloseTo(missing(head), 12);
    expect(missing(refinedHead(head, "samples")) / missing(head)).toBeCloseTo(0.25, 1);
  });
});

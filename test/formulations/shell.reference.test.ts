import { describe, expect, test } from "vitest";
import { addDefects } from "../../core/head/defects/index.js";
import { median } from "../../core/math/statistics.js";
import type { Conductivity } from "../../core/model/conductivity.js";
import type { Head } from "../../core/model/head.js";
import { quietTask } from "../../core/task.js";
import { sphereGain, THREE_LAYERS } from "../../testbed/heads.js";
import { caseGain, caseModel, solved } from "../../testbed/solve.js";
import { noShared } from "../support/needs.js";
import { expectWithin, isotropic, joinPoints, modelOf, sourcesAt, withTissue } from "./fixtures.js";
import { layersAt, SCALP, shell, unrelatedSpheres } from "./shells.js";

test.each([
  { ratio: 10, solver: "dense" },
  { ratio: 30, solver: "calderon" },
] as const)("a skull at 1:$ratio matches its series, by $solver", async ({ ratio, solver }) => {
  const [layers, sources] = [layersAt(ratio), sourcesAt(0.49, 0.78, 0.88, 0.93, 0.97)];
  const { errors } = await solved(modelOf(unrelatedSpheres(layers, 3), SCALP, sources), { solver });
  expectWithin(errors(sphereGain(layers, SCALP, sources)), 0.02, 0.04);
  // A skull that ignored its tangential conductivity would fail.
  expect(median(errors(sphereGain(THREE_LAYERS, SCALP, sources)))).toBeGreaterThan(0.04);
});

describe("an opening", () => {
  const sources = Float64Array.of(0, 0, 0.07, 0.02, 0, 0.06, 0, -0.03, 0.06, 0.01, 0.01, 0);
  const electrodes = joinPoints(SCALP, Float64Array.of(0, 0, 0.1));
  const open = (head: Head, filling: Conductivity, diameter: number) =>
    addDefects(
      head,
      { openings: [{ center: [0, 0, 0.09], diameter, filling: "plug" }] },
      { plug: filling },
      "study.json",
      quietTask,
    );

  test("in a shell of one conductivity acts as in an ordinary tissue", async () => {
    const model = modelOf(await open(unrelatedSpheres(THREE_LAYERS, 2), isotropic(0.33), 0.03), electrodes, sources);
    const { errors } = await solved(withTissue(model, "skull", shell(0.011, 0.011)));
    expectWithin(errors((await solved(model)).gain), 0.02, 0.02);
  });

  test("that is plugged with the same bone changes nothing", async () => {
    const head = await open(unrelatedSpheres(layersAt(30), 2), shell(0.011, 0.33), 0.03);
    const { errors } = await solved(modelOf(head, electrodes, sources));
    expectWithin(errors(sphereGain(layersAt(30), electrodes, sources)), 0.04, 0.05);
  });
});

test.skipIf(noShared())("on a real head, a shell of one conductivity is the isotropic skull", async () => {
  const model = withTissue(await caseModel("sample-642", "probes.json"), "skull", shell(0.006, 0.006));
  expectWithin((await solved(model)).errors(caseGain("sample-642", "openmeeg.npy")), 0.01, 0.03);
});

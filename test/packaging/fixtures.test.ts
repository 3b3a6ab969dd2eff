// Files as release 0.1 wrote them. They must open in every later release, so they are never made anew.
import { closeSync, cpSync, openSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { maximum } from "../../core/math/statistics.js";
import { loadModel } from "../../core/study/load/index.js";
import { readStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { readEntry } from "../../host/cache/entry.js";
import { nodeFiles } from "../../host/files.js";
import { solveStudy } from "../../host/leadfield.js";
import { packagePath } from "../../host/package.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { listeningTask, scratchFolder } from "../support/run.js";

const fixture = (...parts: string[]) => packagePath("test", "fixtures", "release-0.1", ...parts);

test("the study opens, and its keys mean what they did", async () => {
  const study = await readStudy(nodeFiles, fixture("study.json"));
  const { head, electrodes, sources } = await loadModel(study, nodeFiles, quietTask);
  expect(Object.fromEntries(head.tissues.map(({ name, conductivity }) => [name, conductivity]))).toMatchObject({
    brain: { kind: "isotropic", value: 0.33 },
    skull: { kind: "isotropic", value: 0.011 },
    cyst: {
      kind: "tensor",
      tensor: [
        [1.5, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
    },
  });
  const sides = head.surfaces.map(({ inside, outside }) =>
    [inside, outside]
      .map((tissue) => head.tissues[tissue].name)
      .sort()
      .join(),
  );
  expect(sides).toEqual(expect.arrayContaining(["brain,cyst", "brain,scalp"]));
  expect(electrodes.map(({ name }) => name)).toEqual(["Fpz", "Cz", "Oz", "T7", "T8", "depth 1"]);
  expect(electrodes[5]).toMatchObject({
    implanted: true,
    position: [expect.closeTo(0.02, 9), expect.closeTo(-0.03, 9), 0],
  });
  expect([...sources.positions.subarray(0, 3)]).toEqual([0.01, 0.02, 0.03].map((metres) => expect.closeTo(metres, 9)));
  expect(study.forward).toEqual({
    formulation: "symmetric",
    solver: "hodlr",
    tolerance: 0.0005,
    quadrature: "standard",
  });
  expect(study.analysis).toMatchObject({ events: ["spike"], band: [1, 40], method: "eloreta" });
});

test("the cache entry opens", () => {
  const file = openSync(fixture("cache", readdirSync(fixture("cache"))[0]), "r");
  onTestFinished(() => closeSync(file));
  expect(readEntry(file)).toMatchObject({ solver: "dense", x: { rows: 286, columns: 6 } });
});

test("a run on that cache gives what a run without it does, whether or not it can use the entry", async () => {
  const folder = join(scratchFolder(), "cache");
  cpSync(fixture("cache"), folder, { recursive: true });
  vi.stubEnv("HEADFIELD_CACHE", folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const task = listeningTask();
  const cached = await solveStudy(fixture("cached.json"), {}, task);
  const fresh = await solveStudy(fixture("cached.json"), { cache: false }, quietTask);
  expect(task.notes.join()).not.toContain("damaged");
  expect(maximum(relativeErrors(cached.leadfield.gain, fresh.leadfield.gain, 3))).toBeLessThan(1e-4);
});

// Exports, solved again by OpenMEEG's own programs.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { relativeErrors } from "../../core/compare/relative-errors.js";
import { describeGeometry } from "../../core/formats/leadfields/openmeeg-geometry.js";
import { writeTri } from "../../core/formats/meshes/tri.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { joinMeshes, withoutUnusedVertices } from "../../core/geometry/weld.js";
import { maximum } from "../../core/math/statistics.js";
import type { HeadSpec } from "../../core/study/schema/head.js";
import type { StudyFile } from "../../core/study/schema/index.js";
import { solveStudy } from "../../host/leadfield.js";
import { offText, THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { refusalOf } from "../formats/support.js";
import { noOpenMeeg, openMeegProgram } from "../support/needs.js";
import { listeningTask, scratchFolder } from "../support/run.js";
import { moved } from "../support/shapes.js";

const SOURCES = Float64Array.of(0.004, 0.03, 0.03, -0.03, 0.005, 0.01, 0.005, -0.04, -0.02);

type Editable = StudyFile & { head: Required<HeadSpec> };
type Change = (study: Editable, write: (name: string, text: string) => string) => void;

/** Three spheres, after `change` has had the study and a way to write files beside it. */
function studyWith(change: Change) {
  const folder = scratchFolder();
  const path = writeSphereStudy(folder, THREE_LAYERS, 1, 12, SOURCES);
  const study = JSON.parse(readFileSync(path, "utf8"));
  change(study, (name, text) => (writeFileSync(join(folder, name), text), name));
  writeFileSync(path, JSON.stringify(study));
  const task = listeningTask();
  const solve = (name: string) =>
    solveStudy(path, { out: join(folder, name), format: "openmeeg", solver: "dense", cache: false }, task);
  return { folder, solve, task };
}

function run(folder: string, program: string, ...args: string[]) {
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  return spawnSync(openMeegProgram(program), args, { cwd: folder, env, encoding: "utf8" });
}

/** On the average reference, with the implanted electrodes last. */
function gainByOpenMeeg(folder: string) {
  const step = (program: string, ...args: string[]) => {
    const { status, stderr } = run(folder, program, ...args);
    expect(status, stderr).toBe(0);
  };
  const assemble = (what: string, ...files: string[]) => step("om_assemble", what, "L.geom", "L.cond", ...files);
  assemble("-HM", "head.bin");
  step("om_minverser", "head.bin", "inverse.bin");
  assemble("-DSM", "L.dip", "sources.bin");
  assemble("-H2EM", "L.patches", "scalp.bin");
  step("om_gain", "-EEG", "inverse.bin", "sources.bin", "scalp.bin", "scalp.txt");
  const isImplanted = existsSync(join(folder, "L-implanted.txt"));
  if (isImplanted) {
    assemble("-H2IPM", "L-implanted.txt", "points.bin");
    assemble("-DS2IPM", "L.dip", "L-implanted.txt", "direct.bin");
    step("om_gain", "-IP", "inverse.bin", "sources.bin", "points.bin", "direct.bin", "points.txt");
  }
  const rows = ["scalp.txt", ...(isImplanted ? ["points.txt"] : [])]
    .flatMap((name) => readFileSync(join(folder, name), "utf8").trim().split("\n"))
    .map((line) => line.trim().split(/\s+/).map(Number));
  const means = rows[0].map((_, k) => rows.reduce((sum, row) => sum + row[k], 0) / rows.length);
  return Float64Array.from(rows.flatMap((row) => row.map((value, k) => value - means[k])));
}

const withBalls =
  (inside: string, heights: number[]): Change =>
  ({ head }, write) => {
    const balls = heights.map((z) => moved(icosphere(1, Math.abs(z) / 3), [0.01, 0, z]));
    if (inside !== "air") head.tissues[inside] = 1.79;
    head.surfaces.push({ file: write("balls.off", offText(joinMeshes(balls))), inside, outside: "brain" });
  };
const atTheSkull: Change = ({ head }) => {
  head.tissues.fluid = 1.79;
  head.lesions = [{ center: [78, 3, 5], diameter: 24, filling: "fluid" }];
};
const withElectrodes =
  (rows: string, implanted?: string[]): Change =>
  (study, write) => {
    const scalp = "1\t100\t0\t0\n2\t0\t100\t0\n3.5\t0\t0\t100\nE 4\t-60\t-80\t0\n";
    study.electrodes = { file: write("e.tsv", `name\tx\ty\tz\n${scalp}${rows}`), implanted };
  };
const opening: Change = (study) => (study.head.openings = [{ center: [0, 0, 92], diameter: 40 }]);

describe.skipIf(noOpenMeeg())("OpenMEEG", () => {
  test.each<[string, Change]>([
    ["nested layers, with electrodes that are named by numbers", withElectrodes("")],
    ["implanted electrodes", withElectrodes("LA1\t20\t-10\t5\nLA2\t30\t-10\t5\n", ["LA*"])],
    ["a cavity of air", withBalls("air", [0.045])],
    ["two lesions in one file", withBalls("fluid", [-0.04, 0.045])],
    ["a lesion that reaches the skull", atTheSkull],
  ])("finds our gain from the export of %s", async (_, change) => {
    const { folder, solve } = studyWith(change);
    const { leadfield } = await solve("L.geom");
    const error = maximum(relativeErrors(gainByOpenMeeg(folder), leadfield.gain, 3));
    expect(error).toBeLessThan(0.002);
  });

  test("does reject the skull with an opening that we refuse to write", async () => {
    const { folder, solve } = studyWith(opening);
    const { head } = (await solve("L.mat")).model;
    const names = head.surfaces.map(({ triangles }, k) => {
      writeFileSync(join(folder, `${k}.tri`), writeTri(withoutUnusedVertices({ vertices: head.vertices, triangles })));
      return `${k}.tri`;
    });
    writeFileSync(join(folder, "forced.geom"), describeGeometry(head, names).geom);
    expect(run(folder, "om_check_geom", "-g", "forced.geom").stderr).toMatch(/is not closed/);
  });
});

test("a skull with an opening is refused by name, and its gain can be had alone", async () => {
  const { folder, solve, task } = studyWith(opening);
  expect(await refusalOf(() => solve("L.geom"))).toMatch(/reject the boundary of "skull".*\.mat file/);
  await solve("L.mat");
  expect(["L.mat", "L.geom"].map((name) => existsSync(join(folder, name)))).toEqual([true, false]);
  expect(task.warnings.at(-1)).toMatch(/geometry is not written/);
});

test("a contact on a surface is refused by name", async () => {
  const [x, y, z] = icosphere(2, 1e3 * THREE_LAYERS[0].radius).vertices;
  const { solve } = studyWith(withElectrodes(`G1\t${x}\t${y}\t${z}\n`, ["G1"]));
  expect(await refusalOf(() => solve("L.geom"))).toMatch(/on a surface, where the implanted G1/);
});

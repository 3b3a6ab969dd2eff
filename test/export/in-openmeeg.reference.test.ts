// Exports, solved again by OpenMEEG's own programs.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeGeomAndCond } from "../../core/formats/leadfields/openmeeg-geometry.js";
import { writeTri } from "../../core/formats/meshes/tri.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { joinMeshes, withoutUnusedVertices } from "../../core/geometry/weld.js";
import { maximum } from "../../core/math/statistics.js";
import { offText } from "../../testbed/heads.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { noOpenMeeg, openMeegProgram } from "../support/needs.js";
import { moved } from "../support/shapes.js";
import { opening, studyWith, withElectrodes, type Change } from "./openmeeg-studies.js";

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
    writeFileSync(join(folder, "forced.geom"), writeGeomAndCond(head, names).geom);
    expect(run(folder, "om_check_geom", "-g", "forced.geom").stderr).toMatch(/is not closed/);
  });
});

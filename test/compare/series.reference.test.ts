import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { maximum, median } from "../../core/math/statistics.js";
import { sphereGain, writeSphereStudy } from "../../testbed/heads.js";
import { headfield, scratchFolder } from "../support/run.js";
import { ELECTRODES, rdmOf, SOURCES, summaryIn, withSkull } from "./support.js";

test("spheres of two skull conductivities give the series' RDM within 10 %", async () => {
  const folder = scratchFolder();
  const skulls = [0.0165, 0.004125];
  const studies = skulls.map((skull) =>
    writeSphereStudy(join(folder, `${skull}`), withSkull(skull), 2, ELECTRODES, SOURCES),
  );
  const { status, stdout } = await headfield("compare", ...studies, "--out", join(folder, "out"));
  expect(status).toBe(0);
  expect(stdout).toContain("Against 0.0165/study.json");
  const [a, b] = skulls.map((skull) => sphereGain(withSkull(skull), ELECTRODES, SOURCES));
  const expected = rdmOf(a, b, 24);
  const [{ rdm, magnitude, shift }] = summaryIn(join(folder, "out")).pairs;
  expect(Math.abs(rdm.median / median(expected) - 1)).toBeLessThan(0.1);
  expect(Math.abs(rdm.max / maximum(expected) - 1)).toBeLessThan(0.1);
  expect(magnitude.max).toBeLessThan(0.8);
  expect(shift.max).toBeGreaterThanOrEqual(shift.median);
  const [header, ...rows] = readFileSync(join(folder, "out", "pair-1.csv"), "utf8")
    .trim()
    .split("\n");
  expect(header).toBe("source,x_mm,y_mm,z_mm,depth_mm,rdm,magnitude,error,shift_mm");
  rows.forEach((row, source) => {
    const [, x, y, z, depth, value] = row.split(",").map(Number);
    expect(Math.abs(depth - (100 - Math.hypot(x, y, z)))).toBeLessThan(2);
    expect(Math.abs(value / expected[source] - 1)).toBeLessThan(0.1);
  });
});

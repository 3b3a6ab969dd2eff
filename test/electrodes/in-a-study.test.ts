import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pointsOf } from "../../core/geometry/vector.js";
import { loadModel } from "../../core/study/load/index.js";
import { readStudy } from "../../core/study/read.js";
import { nodeFiles } from "../../host/files.js";
import { spiralPoints, THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { refusalOf } from "../formats/support.js";
import { listeningTask, scratchFolder } from "../support/run.js";

const CAP = pointsOf(spiralPoints(40, 100)).filter(([, , z]) => z > 0);
const tableOf = (factor: number, heading = "name\tx\ty\tz", height = 1) =>
  [heading, ...CAP.map(([x, y, z], e) => [`E${e}`, x * factor, y * factor, z * factor * height].join("\t"))].join("\n");

/** A study in mm of spheres 100 mm in radius, with these electrodes. */
async function modelWith(table: string) {
  const folder = scratchFolder();
  const path = writeSphereStudy(folder, THREE_LAYERS, 2, 8, Float64Array.of(0, 0, 0.03));
  writeFileSync(join(folder, "electrodes.tsv"), table);
  const task = listeningTask();
  const { electrodes } = await loadModel(await readStudy(nodeFiles, path), nodeFiles, task);
  return { electrodes, warnings: task.warnings.join("\n") };
}

test("a unit in the headings goes before the study's, and positions arrive in metres", async () => {
  const { electrodes } = await modelWith(tableOf(0.1, "name\tx (cm)\ty (cm)\tz (cm)"));
  expect(electrodes).toHaveLength(CAP.length);
  electrodes.forEach(({ position }, e) => expect(Math.abs(position[2] - CAP[e][2] / 1000)).toBeLessThan(0.002));
});

test.each([
  [0.1, /numbers in cm are read as mm/],
  [0.001, /numbers in m are read as mm/],
])("a file without a unit, at %f of the size, is refused with the unit that would fit", async (factor, message) => {
  expect(await refusalOf(() => modelWith(tableOf(factor)))).toMatch(message);
});

test("a flattened cap is refused, with each electrode's distance, and not pressed onto the scalp", async () => {
  expect(await refusalOf(() => modelWith(tableOf(1, undefined, 0.3)))).toMatch(/E0 \([\d.]+ mm\)/);
});

test("a template with both T3 and T7 is reported", async () => {
  expect((await modelWith(`${tableOf(1)}\nT3\t-100\t0\t0\nT7\t-100\t0\t0`)).warnings).toMatch(/one place: T3 = T7/);
});

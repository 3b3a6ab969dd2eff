import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { icosphere } from "../../core/geometry/icosphere.js";
import { THREE_LAYERS } from "../../testbed/heads.js";
import { refusalOf } from "../formats/support.js";
import { opening, studyWith, withElectrodes } from "./openmeeg-studies.js";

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

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { meanPoint, pickPoints } from "../../core/geometry/bounds.js";
import type { Vec3 } from "../../core/geometry/vector.js";
import { buildHead } from "../../core/head/build.js";
import { tissueVolume } from "../../core/head/measure.js";
import { mergeTetrahedra } from "../../core/head/tetrahedra.js";
import type { Head } from "../../core/model/head.js";
import { loadHead } from "../../core/study/load/index.js";
import { resolveStudy } from "../../core/study/read.js";
import type { HeadSpec } from "../../core/study/schema/head.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { scratchFolder } from "../support/run.js";

/** A cube of 4 × 4 × 4 cells of 30 mm, each of six tetrahedra. Half of them are wound the other way. */
const VERTICES = Float64Array.from({ length: 3 * 125 }, (_, i) => 0.03 * ((Math.floor(i / 3 / 5 ** (i % 3)) % 5) - 2));
// prettier-ignore
const PATHS = [[1, 6], [1, 26], [5, 6], [5, 30], [25, 26], [25, 30]];
const CORNERS = Array.from({ length: 64 }, (_, cell) => (cell % 4) + 5 * ((cell >> 2) % 4) + 25 * (cell >> 4));
const ELEMENTS = CORNERS.flatMap((at) => PATHS.map(([a, b]) => [at, at + a, at + b, at + 31]));
const MIDDLES = ELEMENTS.map((element) => meanPoint(pickPoints(VERTICES, element)));
const isCore = (middle: Vec3) => middle.every((x) => Math.abs(x) < 0.03);

const cells = (head: Head) =>
  Object.fromEntries(
    head.tissues.slice(1).map(({ name }, k) => [name, Number((tissueVolume(head, k + 1) / 0.03 ** 3).toFixed(6))]),
  );

function merged(tensorAt: (middle: Vec3) => number[], tolerance: number, elements = ELEMENTS) {
  const tensors = Float64Array.from(
    MIDDLES.flatMap((middle) => (isCore(middle) ? tensorAt(middle) : Array(9).fill(NaN))),
  );
  const tissueOf = (t: number) => (isCore(MIDDLES[t]) ? "white" : "scalp");
  const mesh = {
    file: "head.msh",
    vertices: VERTICES,
    tetrahedra: Uint32Array.from(elements.flat()),
    tensors,
    tissueOf,
  };
  const { tissues, surfaces } = mergeTetrahedra(mesh, tolerance, quietTask);
  return buildHead({ scalp: { kind: "isotropic", value: 0.33 }, ...tissues }, surfaces, quietTask, { derived: true });
}

const along = (value: number) => [value, 0, 0, 0, 0.1, 0, 0, 0, 0.1];

test("tensors merge within the tolerance into their mean, and stay apart beyond it", () => {
  const field = ([x]: Vec3) => along(x < 0 ? 1 : 1.1);
  expect(cells(merged(field, 0.05))).toEqual({ scalp: 56, "white #1": 4, "white #2": 4 });
  const one = merged(field, 0.15);
  expect(cells(one)).toEqual({ scalp: 56, "white #1": 8 });
  expect(one.tissues[2].conductivity).toMatchObject({ tensor: [[expect.closeTo(1.05, 12), 0, 0], {}, {}] });
});

test("at a tolerance of 0 each tetrahedron may be a tissue, with junctions at every edge", () => {
  const head = merged(([x, y, z]) => along(1 + x + 0.1 * y + 0.01 * z), 0);
  expect(Object.values(cells(head))).toEqual([56, ...Array(48).fill(0.166667)]);
});

test("refuses a tetrahedron that is given twice, and a tensor that is not positive definite", () => {
  expect(() => merged(() => along(1), 0, ELEMENTS.with(7, ELEMENTS[8]))).toThrow(/head.msh: Tetrahedra overlap/);
  expect(() => merged(() => along(-1), 0)).toThrow(/"white #1" .* not positive definite/);
});

async function fromGmsh(head: HeadSpec) {
  const folder = scratchFolder();
  const nodes = Array.from(
    { length: 125 },
    (_, v) => `${v + 1} ${[...pickPoints(VERTICES, [v])].map((x) => x * 1e3).join(" ")}`,
  );
  const tag = (middle: Vec3) => (!isCore(middle) ? 5 : middle[0] * middle[1] > 0 ? 1 : 2);
  const elements = ELEMENTS.map(
    (element, t) => `${t + 1} 4 2 ${tag(MIDDLES[t])} 1 ${element.map((v) => v + 1).join(" ")}`,
  );
  const sections = {
    MeshFormat: ["2.2 0 8"],
    PhysicalNames: [1, '3 5 "scalp"'],
    Nodes: [125, ...nodes],
    Elements: [384, ...elements],
  };
  const text = Object.entries(sections).map(([name, lines]) => `$${name}\n${lines.join("\n")}\n$End${name}\n`);
  writeFileSync(join(folder, "head.msh"), text.join(""));
  return loadHead(
    await resolveStudy(nodeFiles, { version: 1, units: "mm", head }, join(folder, "study.json")),
    nodeFiles,
    quietTask,
  );
}

test("a study's tags become tissues: chequered, joined, or hollow", async () => {
  const tissues = { scalp: 0.33, brain: 0.3, 2: 0.1 };
  const load = async (tags: Record<string, string>) =>
    cells(await fromGmsh({ tissues, tetrahedra: { file: "head.msh", tags } }));
  expect(await load({ 1: "brain" })).toEqual({ scalp: 56, brain: 4, 2: 4 });
  expect(await load({ 1: "brain", 2: "brain" })).toEqual({ scalp: 56, brain: 8 });
  expect(await load({ 1: "air", 2: "air" })).toEqual({ scalp: 56, "enclosed air": 8 });
  await expect(load({})).rejects.toThrow(/The tag 1 of head.msh names the tissue "1"/);
  await expect(load({ 9: "brain" })).rejects.toThrow(/no tetrahedra tagged 9. Its tags are 1, 2 and 5/);
});

import type { Sphere } from "../core/forward/spheres/series.js";
import { subdivide } from "../core/geometry/icosphere.js";
import { buildHead, declaration } from "../core/head/build.js";
import { sourceGrid } from "../core/head/placing/grid.js";
import { makeModel } from "../core/head/placing/index.js";
import { FLAG_LEVEL, isFlagged } from "../core/head/placing/reliability.js";
import { median } from "../core/math/statistics.js";
import type { Model } from "../core/model/model.js";
import { loadModel } from "../core/study/load/index.js";
import { readStudy } from "../core/study/read.js";
import { quietTask } from "../core/task.js";
import { nodeFiles } from "../host/files.js";
import { forward } from "../host/forward.js";
import { packagePath } from "../host/package.js";
import { sphereElectrodes, sphereGain, sphereModel, spiralPoints } from "../testbed/heads.js";
import { relativeErrors } from "../testbed/relative-errors.js";

const DEPTHS_MM = [1, 1.5, 2, 3, 4, 5, 7, 10, 14, 20, 30, 50];

const layers = (...shells: [mm: number, conductivity: number][]): Sphere[] =>
  shells.map(([mm, conductivity]) => ({ radius: mm / 1000, conductivity }));

const SPHERES: [name: string, layers: Sphere[], level: number][] = [
  ["3 spheres, skull 1/80, 642 vertices", layers([87, 0.33], [92, 0.004125], [100, 0.33]), 3],
  ["3 spheres, skull 1/25, 642 vertices", layers([87, 0.33], [92, 0.0132], [100, 0.33]), 3],
  ["3 spheres, skull 1/25, 162 vertices", layers([87, 0.33], [92, 0.0132], [100, 0.33]), 2],
  ["4 spheres, 642 vertices", layers([78, 0.33], [81, 1.79], [85, 0.0132], [89, 0.33]), 3],
  ["1 sphere, 642 vertices", layers([90, 0.33]), 3],
];

async function gainOf(model: Model): Promise<Float64Array> {
  return (await forward(model, { solver: "dense", cache: false }, quietTask)).leadfield.gain;
}

async function printRow(name: string, model: Model, reference: Float64Array): Promise<void> {
  const { expectedErrors: expected } = model.sources;
  const errors = relativeErrors(await gainOf(model), reference, expected.length);
  const count = (test: (source: number) => boolean): number => errors.filter((_, source) => test(source)).length;
  const cells = [
    name,
    errors.length,
    `${((100 * count((s) => errors[s] <= expected[s])) / errors.length).toFixed(0)} %`,
    median(errors.map((error, s) => error / expected[s])).toFixed(2),
    count((s) => errors[s] > FLAG_LEVEL),
    count((s) => errors[s] > FLAG_LEVEL && !isFlagged(expected[s])),
  ];
  console.log(`| ${cells.join(" | ")} |`);
}

/** Sets each source's expected error against its true one. */
export async function run(): Promise<void> {
  console.log(
    "| Head | Sources | Within the estimate | Median error / estimate | Over 2.5 % off | … and not flagged |",
  );
  console.log("|---|---|---|---|---|---|");
  for (const [name, shells, level] of SPHERES) {
    const rings = DEPTHS_MM.map((depth, k) => [...spiralPoints(41 + k, shells[0].radius - (4 - level) * depth * 1e-3)]);
    const sources = Float64Array.from(rings.slice(0, level === 3 ? undefined : -1).flat());
    const exact = sphereGain(shells, sphereElectrodes(shells, 64).positions, sources);
    await printRow(name, sphereModel(shells, level, 64, sources), exact);
  }
  const path = packagePath("..", "shared", "cases", "sample-642", "study.json");
  if ((await nodeFiles.kind(path)) === "missing") return;
  const { head, electrodes } = await loadModel(await readStudy(nodeFiles, path), nodeFiles, quietTask);
  const cap = {
    names: electrodes.map((e) => e.name),
    positions: Float64Array.from(electrodes.flatMap((e) => e.position)),
  };
  const grid = sourceGrid(head, { spacing: 7e-3, margin: 3e-4 }, path, quietTask);
  const { tissues, surfaces } = declaration(head);
  const finer = buildHead(
    tissues,
    surfaces.map((surface) => ({ ...surface, mesh: subdivide(surface.mesh) })),
    quietTask,
  );
  const reference = await gainOf(makeModel(finer, cap, grid, quietTask));
  await printRow("MNE's sample head, 642 vertices, against 2,562", makeModel(head, cap, grid, quietTask), reference);
}

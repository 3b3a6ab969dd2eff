// Makes the built-in head, assets/template, from Debian's mricron-data:  npx tsx scripts/make-template.ts [folder]
import { join } from "node:path";
import { backdrop } from "../core/anatomy/image/backdrop.js";
import { blur } from "../core/anatomy/lattice/blur.js";
import { fieldOf, fieldSampler, latticeAround, latticeVolume } from "../core/anatomy/lattice/lattice.js";
import { meshShells } from "../core/anatomy/meshing/boundaries.js";
import { foldedCortex } from "../core/anatomy/meshing/cortex.js";
import { encodeHead } from "../core/anatomy/meshing/study.js";
import { hindbrainOf } from "../core/anatomy/meshing/template.js";
import { segmentT1 } from "../core/anatomy/segment/t1/segment.js";
import { writeTable } from "../core/formats/text/table.js";
import { readVolume } from "../core/formats/volumes/index.js";
import { bounds } from "../core/geometry/bounds.js";
import type { Mesh } from "../core/geometry/mesh.js";
import { TriangleTree } from "../core/geometry/triangle-tree.js";
import { scale, type Vec3 } from "../core/geometry/vector.js";
import { isFlagged } from "../core/head/placing/reliability.js";
import { nearestSampler, type Sampler } from "../core/model/sampler.js";
import { loadModel } from "../core/study/load/index.js";
import { templateStudy } from "../core/study/read.js";
import { quietTask } from "../core/task.js";
import { terminalTask } from "../host/cli/terminal.js";
import { nodeFiles, writeAtomically } from "../host/files.js";
import { TEMPLATE_FOLDER } from "../host/template.js";
import { labelLobes, LOBE_NAMES } from "./template/lobes.js";

const VERTICES = 1200;
const GRID_MM = 5;
// Lengths in metres.
const MRI_STEP = 0.0015;
/** Sources keep about half an edge from the inner skull, where the mesh's error grows. */
const CLEARANCE = 0.0045;
/** A source's surroundings, weighted by a Gaussian of half the grid's spacing, are at least this share grey matter. */
const LEAST_GREY = 0.3;

/** The points of the grid, in mm, that lie in or beside the grey matter of the cortex, hippocampi and amygdalae. */
function greySources(innerSkull: Mesh, greyShare: Sampler): Vec3[] {
  const tree = new TriangleTree(innerSkull);
  const { low, high } = bounds(innerSkull.vertices.map((metres) => 1e3 * metres));
  const [xs, ys, zs] = low.map((from, axis) => {
    const first = Math.ceil(from / GRID_MM);
    return Array.from({ length: high[axis] / GRID_MM - first + 1 }, (_, i) => GRID_MM * (first + i));
  });
  const grid = zs.flatMap((z) => ys.flatMap((y) => xs.map((x): Vec3 => [x, y, z])));
  return grid.filter((inMm) => {
    const point = scale(inMm, 1e-3);
    return greyShare(point) > LEAST_GREY && tree.contains(point) && tree.distance(...point) > CLEARANCE;
  });
}

const task = terminalTask(new AbortController().signal);
const folder = process.argv[2] ?? "/usr/share/mricron/templates";
const t1 = await readVolume(nodeFiles, join(folder, "ch2.nii.gz"), task);
const brodmann = await readVolume(nodeFiles, join(folder, "brodmann.nii.gz"), task);

const { shells, cortex, brightness, grey } = await segmentT1(t1, "ch2.nii.gz", task);
const boundaries = await meshShells(shells, VERTICES, "ch2.nii.gz", task);
const [innerSkull, , scalp] = boundaries.map(({ mesh }) => mesh);

const wholeMm = innerSkull.vertices.map((metres) => Math.round(1e3 * metres) / 1e3);
const lattice = latticeAround(wholeMm, 0.003, 0.001);
const tissue = fieldOf(lattice, brightness).map((share) => (share > 0.7 * grey ? share : 0));
const lobes = labelLobes(lattice, tissue, nearestSampler(brodmann));
const labels = { volume: latticeVolume(lattice, lobes), names: LOBE_NAMES };

const cortical = fieldOf(lattice, (_, node) =>
  Number(/lobe|gyrus|insula/.test(LOBE_NAMES[lobes[node]] ?? "") && tissue[node] < (1 + grey) / 2),
);
const sources = greySources(innerSkull, fieldSampler(lattice, blur(lattice, cortical, GRID_MM / 2e3)));

const head = {
  boundaries,
  labels,
  cortex: await foldedCortex(cortex, innerSkull, hindbrainOf(labels), task),
  mri: backdrop(t1, scalp, MRI_STEP),
};
const settings = { electrodes: { montage: "10-10" }, sources: "sources.tsv", landmarks: "mni", space: "MNI" };
const writeSources = (rows: readonly Vec3[]): Promise<void> =>
  writeAtomically(
    join(TEMPLATE_FOLDER, settings.sources),
    writeTable([["x", "y", "z"], ...rows.map((row) => [...row])], "\t"),
  );
for (const { name, content } of encodeHead(head, settings)) await writeAtomically(join(TEMPLATE_FOLDER, name), content);
await writeSources(sources);

// The files round the surfaces, so only the study as it is loaded tells exactly which sources are flagged.
const loaded = await loadModel(await templateStudy(nodeFiles, TEMPLATE_FOLDER), nodeFiles, quietTask);
const reliable = sources.filter((_, source) => !isFlagged(loaded.sources.expectedErrors[source]));
await writeSources(reliable);
task.print(`Wrote ${TEMPLATE_FOLDER}, with ${reliable.length} sources.`);

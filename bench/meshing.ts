import { regionNear } from "../core/anatomy/image/regions.js";
import { readFiducials, readSurface } from "../core/anatomy/inputs/anatomy.js";
import { meshShells, type Boundary } from "../core/anatomy/meshing/boundaries.js";
import { meshHead, type MeshResult } from "../core/anatomy/meshing/index.js";
import { checkedHead } from "../core/anatomy/meshing/study.js";
import { segmentT1 } from "../core/anatomy/segment/t1/segment.js";
import { readVolume } from "../core/formats/volumes/index.js";
import { applyAffine } from "../core/geometry/affine.js";
import { IDENTITY } from "../core/geometry/matrix3.js";
import { add, distance, pointsOf, type Vec3 } from "../core/geometry/vector.js";
import { median, quantile } from "../core/math/statistics.js";
import { FIDUCIALS } from "../core/model/landmarks.js";
import type { Volume } from "../core/model/volume.js";
import { loadTemplate } from "../core/study/load/template.js";
import { quietTask } from "../core/task.js";
import { nodeFiles } from "../host/files.js";
import { packagePath } from "../host/package.js";
import { TEMPLATE_FOLDER } from "../host/template.js";
import { colinBoundaries, missesInMm, SAMPLE_CENTRE } from "../testbed/head-boundaries.js";
import { vary, type Variant } from "../testbed/scan-variants.js";

const data = (name: string): string => packagePath("..", "shared", "data", name);
const read = (name: string): Promise<Volume> => readVolume(nodeFiles, data(name), quietTask);

const VERTICES = 1500;
const COLIN = "mri/colin27_T1_1mm.nii.gz";
const slope = ([x, y, z]: Vec3): number => 1 + 3 * x + 2 * y + 2.5 * z;
/** White matter is 110 in this image. */
const VARIANTS: Record<string, Variant> = {
  "tilted, scaled, shaded, noisy, reordered": {
    tilt: [-20, 10, -15],
    scale: 0.9,
    gain: slope,
    noise: 10,
    reordered: true,
  },
  "tilted 25° back, scaled by 1.1": { tilt: [25, 0, 0], scale: 1.1, voxel: [1.2, 1.2, 1.2] },
  "scaled by 0.75": { scale: 0.75 },
  "1.8 times as bright at the rim": { gain: ([x, y, z]) => 0.6 + 80 * (x * x + (y + 0.02) ** 2 + z * z) },
  "4 times as bright at one end": { gain: ([x, y, z]) => Math.exp(4 * x + 6 * y + 4 * z) },
  "noise of 20 % of white matter": { noise: 22 },
  "slices of 5 mm": { voxel: [1, 1, 5] },
};

function printRow(name: string, boundaries: readonly Boundary[], references: Vec3[][], rest = "– | –"): void {
  const cells = boundaries.slice(-3).map(({ mesh }, i) => {
    const misses = missesInMm(references[i] ?? [], mesh).map(Math.abs);
    return misses.length > 0 ? `${median(misses).toFixed(1)} (${quantile(misses, 0.95).toFixed(1)})` : "–";
  });
  console.log(`| ${name} | ${cells.join(" | ")} | ${rest} |`);
}

/** All that `headfield mesh` does, but for writing the files. */
async function measure(name: string, path: string, references: Vec3[][]): Promise<MeshResult> {
  const start = process.cpuUsage();
  const result = await meshHead(
    nodeFiles,
    path,
    { vertices: VERTICES, template: await loadTemplate(nodeFiles, TEMPLATE_FOLDER, quietTask) },
    quietTask,
  );
  const { user, system } = process.cpuUsage(start);
  printRow(name, result.head.boundaries, references, `${result.doubts.length} | ${((user + system) / 1e6).toFixed(0)}`);
  return result;
}

/** The three surfaces alone, which must pass a study's checks. */
async function measureVariant(name: string, variant: Variant, references: Vec3[][]): Promise<void> {
  const { volume, moved } = vary(await read(COLIN), variant);
  const boundaries = await meshShells((await segmentT1(volume, name, quietTask)).shells, VERTICES, name, quietTask);
  checkedHead(boundaries, quietTask);
  printRow(
    name,
    boundaries,
    references.map((points) => points.map((point) => applyAffine(moved, point))),
  );
}

/** How the estimated landmarks and lobes of the sample subject compare with its own fiducials and hippocampi. */
async function reportEstimates({ head: { landmarks, labels } }: MeshResult): Promise<void> {
  const marked = await readFiducials(nodeFiles, data("heads/sample/sample-fiducials.fif"), "m");
  if (!landmarks || !labels || !marked) throw new Error("The sample subject has no landmarks or lobes.");
  const misses = FIDUCIALS.map(
    (name) => `${name} ${(1e3 * distance(landmarks[name], add(marked[name], SAMPLE_CENTRE))).toFixed(0)} mm`,
  );
  const { values, size, toWorld } = await read("heads/sample/aseg.mgz");
  const sides: Record<number, string> = { 17: "left", 18: "left", 53: "right", 54: "right" };
  const named = [...values.keys()].flatMap((i) => {
    if (!sides[values[i]]) return [];
    const point = applyAffine(toWorld, [
      i % size[0],
      Math.floor(i / size[0]) % size[1],
      Math.floor(i / size[0] / size[1]),
    ]);
    return regionNear(labels.volume, labels.names, point)?.name === `${sides[values[i]]} temporal lobe (mesial)`;
  });
  const share = (100 * named.filter(Boolean).length) / named.length;
  console.log(`\nThe sample's landmarks are off by: ${misses.join(", ")}.`);
  console.log(
    `${share.toFixed(0)} % of its hippocampi and amygdalae are named mesial temporal, with the correct side.`,
  );
}

export async function run(): Promise<void> {
  console.log("| input | inner skull | outer skull | scalp | warnings | CPU seconds |\n|---|---|---|---|---|---|");
  const boundaries = colinBoundaries(await read("mri/colin27_6tissue_labels.nii.gz"));
  await measure("Colin27, 1 mm", data(COLIN), boundaries);
  await measure("Colin27's six-tissue labels", data("mri/colin27_6tissue_labels.nii.gz"), boundaries);
  await measure("MNI152, 2 mm", data("mri/mni152_T1_2mm.nii"), []);
  const { vertices } = (
    await readSurface(nodeFiles, data("heads/sample/inner_skull.surf"), "mm", {
      linear: IDENTITY,
      shift: SAMPLE_CENTRE,
    })
  ).value;
  const innerSkull = pointsOf(vertices);
  const sample = await measure("sample subject, 3 mm", data("heads/sample/T1.mgz"), [innerSkull]);
  for (const [name, variant] of Object.entries(VARIANTS)) await measureVariant(`Colin27, ${name}`, variant, boundaries);
  await reportEstimates(sample);
}

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { regionNear } from "../../core/anatomy/image/regions.js";
import { readSurface } from "../../core/anatomy/inputs/anatomy.js";
import { fieldOf, fieldSampler, latticeAround, latticeVolume } from "../../core/anatomy/lattice/lattice.js";
import { segmentT1 } from "../../core/anatomy/segment/t1/segment.js";
import { readVolume } from "../../core/formats/volumes/index.js";
import { writeNifti } from "../../core/formats/volumes/nifti-writer.js";
import { applyAffine } from "../../core/geometry/affine.js";
import { IDENTITY } from "../../core/geometry/matrix3.js";
import { signedVolume, type Mesh } from "../../core/geometry/mesh.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { distance, pointsOf, scale, type Vec3 } from "../../core/geometry/vector.js";
import { median, quantile } from "../../core/math/statistics.js";
import { MNI_LANDMARKS } from "../../core/model/landmarks.js";
import { linearSampler } from "../../core/model/sampler.js";
import { volumeCorners, type Volume } from "../../core/model/volume.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { TEMPLATE_FOLDER } from "../../host/template.js";
import { colinBoundaries, missesInMm, SAMPLE_CENTRE } from "../../testbed/head-boundaries.js";
import { sharedPath } from "../../testbed/machine.js";
import { vary } from "../../testbed/scan-variants.js";
import { noShared } from "../support/needs.js";
import { headfield, listeningTask, scratchFolder } from "../support/run.js";
import { leastAngles } from "../support/shapes.js";
import { balls, checkedSurfaces } from "./support.js";

async function mesh(image: Volume, ...flags: string[]) {
  const out = scratchFolder();
  const path = join(out, "T1 <&>.nii");
  writeFileSync(path, writeNifti(image));
  return { out, study: join(out, "study.json"), ...(await headfield("mesh", path, "--out", out, ...flags)) };
}

const read = (path: string) => readVolume(nodeFiles, path, quietTask);
const medianMiss = (points: Vec3[], surface: Mesh) => median(missesInMm(points, surface).map(Math.abs));

test("a tilted, small, shaded, noisy and reordered T1 gives the head that it shows", async () => {
  const { volume, moved: toVariant } = vary(await read(join(TEMPLATE_FOLDER, "mri.nii.gz")), {
    tilt: [20, 8, -12],
    scale: 0.85,
    gain: ([x, y, z]) => Math.exp(4 * x + 6 * y + 4 * z),
    noise: 8,
    voxel: [1.8, 1.5, 2],
    reordered: true,
  });
  const { out, study, status, stderr } = await mesh(volume, "--vertices", "800");
  expect(status, stderr).toBe(0);
  expect(stderr).not.toMatch(/warning/);
  const surfaces = await checkedSurfaces(study);
  const place = (point: Vec3) => applyAffine(toVariant, point);
  const truths = noShared()
    ? (await checkedSurfaces(join(TEMPLATE_FOLDER, "study.json"))).map(({ vertices }) =>
        pointsOf(vertices).filter((point) => point[2] > 0),
      )
    : colinBoundaries(await read(sharedPath("data/mri/colin27_6tissue_labels.nii.gz")));
  surfaces.forEach((surface, i) => {
    expect(medianMiss(truths[i].map(place), surface)).toBeLessThan(1.2);
    expect(Math.min(...leastAngles(surface))).toBeGreaterThan(20);
  });
  // The skin is found where the image is dimmest, too.
  expect(quantile(missesInMm(truths[2].map(place), surfaces[2]).map(Math.abs), 0.99)).toBeLessThan(2.5);

  const { landmarks, labels } = JSON.parse(readFileSync(study, "utf8"));
  for (const [name, point] of Object.entries(MNI_LANDMARKS))
    expect(distance(scale(landmarks[name], 1e-3), place(point)), name).toBeLessThan(0.007);
  const lobes = await read(join(out, labels.file));
  expect(regionNear(lobes, labels.names, place([-0.038, 0.016, -0.034]))?.name).toBe("left temporal lobe (pole)");
  const picture = readFileSync(join(out, "contours.svg"), "utf8");
  expect(picture.match(/<image /g)).toHaveLength(9);
  expect(picture.match(/<path d="M/g)).toHaveLength(4 * 9);
  expect(picture).toContain("T1 &#60;&#38;&#62;.nii");
});

test("labels with CSF give four layers of the true volumes, and a head that is no human one says so", async () => {
  const radii = [42, 46, 52, 58];
  const { study, status, stdout, stderr } = await mesh(
    balls(
      radii.map((radius, i) => [radius, [7, 2, 9, 4][i]]),
      0.001,
    ),
    "--vertices",
    "300",
  );
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/scalp=4,skull=9,csf=2,brain=7/);
  expect(stdout).toMatch(/the skull is (5\.9|6|6\.1) mm thick[^]*no cortex.*--t1[^]*doubtful/);
  expect(Object.keys(JSON.parse(readFileSync(study, "utf8")).head.tissues)).toEqual(["brain", "csf", "skull", "scalp"]);
  (await checkedSurfaces(study)).forEach((surface, i) => {
    expect(Math.abs(1e3 * Math.cbrt((3 * signedVolume(surface)) / (4 * Math.PI)) - radii[i])).toBeLessThan(0.25);
  });
});

test("a resection cavity stays within the skull, and is reported", async () => {
  const original = await read(join(TEMPLATE_FOLDER, "mri.nii.gz"));
  const [innerSkull] = await checkedSurfaces(join(TEMPLATE_FOLDER, "study.json"));
  const centre: Vec3 = [0.048, 0.015, 0.04];
  const [tree, sample] = [new TriangleTree(innerSkull), linearSampler(original)];
  const lattice = latticeAround(volumeCorners(original), 0, 0.002);
  const csf = sample([0.008, 0.005, 0.018]);
  const image = fieldOf(lattice, (p) => (distance(p, centre) < 0.025 && tree.contains(p) ? csf : sample(p)));
  const task = listeningTask();
  const { shells } = await segmentT1(latticeVolume(lattice, image), "T1.nii", task);
  expect(task.warnings).toEqual([expect.stringMatching(/ml around \(4\d\.\d, .* is fluid.*the head's lesions/)]);
  const outside = fieldSampler(shells.lattice, shells.innerSkull);
  const over = pointsOf(innerSkull.vertices).filter((point) => distance(point, centre) < 0.025);
  expect(Math.max(...over.map((point) => Math.abs(outside(point))))).toBeLessThan(0.004);
});

describe.skipIf(noShared())("another person's T1, of 3 mm", () => {
  test("gives an inner skull within 4 mm of FreeSurfer's, and leaves out the eyes", async () => {
    const { shells } = await segmentT1(await read(sharedPath("data/heads/sample/T1.mgz")), "T1.mgz", quietTask);
    const outside = fieldSampler(shells.lattice, shells.innerSkull);
    for (const x of [-0.037, 0.029]) expect(outside([x, 0.072, -0.005])).toBeGreaterThan(0.004);
    const { value } = await readSurface(nodeFiles, sharedPath("data/heads/sample/inner_skull.surf"), "mm", {
      linear: IDENTITY,
      shift: SAMPLE_CENTRE,
    });
    const misses = pointsOf(value.vertices).map((point) => 1e3 * Math.abs(outside(point)));
    expect(median(misses)).toBeLessThan(2);
    expect(quantile(misses, 0.9)).toBeLessThan(4);
  });
});

import { join } from "node:path";
import { expect, test } from "vitest";
import { readAnatomy } from "../../core/anatomy/inputs/index.js";
import { imageDoubts, shapeDoubts } from "../../core/anatomy/meshing/doubts.js";
import { meshHead } from "../../core/anatomy/meshing/index.js";
import { fittedLandmarks, fitTemplate } from "../../core/anatomy/meshing/template.js";
import { matrixValue, structValue } from "../../core/formats/mat/value.js";
import { writeMat } from "../../core/formats/mat/write.js";
import { writeNifti } from "../../core/formats/volumes/nifti-writer.js";
import { meanPoint } from "../../core/geometry/bounds.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { applyMatrix, turnAbout } from "../../core/geometry/matrix3.js";
import { add, addScaled, distance, pointsOf, type Vec3 } from "../../core/geometry/vector.js";
import { nearestSampler } from "../../core/model/sampler.js";
import { loadTemplate } from "../../core/study/load/template.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { TEMPLATE_FOLDER } from "../../host/template.js";
import { expectClose, memoryFiles, refusalOf, type Content } from "../formats/support.js";
import { folderOf } from "../support/run.js";
import { mapped } from "../support/shapes.js";
import { freeSurferSurface, mgh } from "./encoders.js";
import { balls, checkedSurfaces, phantom } from "./support.js";

const subjectOf = (contents: Record<string, Content>) =>
  readAnatomy(nodeFiles, folderOf(contents), { isLabels: false }, quietTask);
const IMAGE = balls([[74, 1]], 0.005);

test("a FreeSurfer subject's surfaces are shifted to its T1, and its cortex is kept inside them", async () => {
  const centre: Vec3 = [0.005, -0.02, 0.03];
  const shift = addScaled(centre, IMAGE.size, -0.0025);
  const ball = (radius: number) => freeSurferSurface(icosphere(2, radius));
  const folder = folderOf({
    "mri/T1.mgz": mgh({ ...IMAGE, toWorld: { ...IMAGE.toWorld, shift } }),
    "bem/watershed/s_inner_skull_surface": ball(0.06),
    "bem/watershed/s_outer_skull_surface": ball(0.066),
    "bem/watershed/s_outer_skin_surface": ball(0.072),
    "surf/lh.pial": ball(0.061),
    "surf/rh.pial": ball(0.03),
  });
  const { head } = await meshHead(
    nodeFiles,
    folder,
    { vertices: 200, template: await loadTemplate(nodeFiles, TEMPLATE_FOLDER, quietTask) },
    quietTask,
  );
  for (const { mesh } of head.boundaries) expectClose(meanPoint(mesh.vertices), centre, 0.002);
  expect(Math.max(...pointsOf(head.cortex!.vertices).map((point) => distance(point, centre)))).toBeLessThan(0.0595);
});

test("a SimNIBS subject gives its labels, T1 and fiducials", async () => {
  const { labels, t1, landmarks } = await subjectOf({
    "final_tissues.nii.gz": writeNifti(IMAGE),
    "T1.nii.gz": writeNifti(IMAGE),
    "eeg_positions/Fiducials.csv":
      "Fiducial,1,90,-5,Nz\nFiducial,0,-95,-20,Iz\nFiducial,-75,2,-30,LPA\nFiducial,75,2,-30,RPA\n",
  });
  expect([labels?.file, t1?.file]).toEqual([expect.stringMatching(/final_tissues/), expect.stringMatching(/T1\.nii/)]);
  expectClose([...landmarks!.nasion, ...landmarks!.lpa], [0.001, 0.09, -0.005, -0.075, 0.002, -0.03], 1e-9);
});

test("a Brainstorm subject's MRI and fiducials are brought to SCS, counting voxels from 1", async () => {
  const values = new Float64Array(30 ** 3);
  values[14 + 30 * (27 + 30 * 9)] = 7;
  const row = (...numbers: number[]) => matrixValue(numbers, 3);
  const SCS = structValue({
    R: row(0, 1, 0, -1, 0, 0, 0, 0, 1),
    T: matrixValue([-70, 75, -50], 1),
    NAS: row(75, 140, 50),
    LPA: row(10, 70, 50),
    RPA: row(140, 70, 50),
  });
  const image = writeMat({ Cube: { kind: "numeric", shape: [30, 30, 30], values }, Voxsize: row(5, 5, 5), SCS });
  const { t1, landmarks } = await subjectOf({ "subjectimage_T1.mat": image });
  expectClose([...landmarks!.nasion, ...landmarks!.lpa], [0.07, 0, 0, 0, 0.065, 0], 1e-9);
  expect(nearestSampler(t1!.value)(landmarks!.nasion)).toBe(7);
});

test.each([
  [1, 0],
  [20, 1000],
  [0.02, -0.9],
])("a T1 that was stored as %d times its values plus %d starts from 0", async (slope, offset) => {
  const plain = IMAGE.values.map((value, i) => value * (80 + Math.sin(i)));
  const file = writeNifti({ ...IMAGE, values: plain.map((value) => slope * value + offset) });
  const { t1 } = await readAnatomy(memoryFiles({ "a.nii": file }), "a.nii", { isLabels: false }, quietTask);
  expectClose(
    t1!.value.values.map((value) => value / slope),
    plain,
    1e-3,
  );
});

test("an image that ends within the scalp or the skull is doubted", () => {
  const image = phantom(0.07, 0.002, () => 1);
  const doubts = (innerSkull: number, scalp: number) =>
    imageDoubts(image, icosphere(3, innerSkull), icosphere(3, scalp));
  expect(doubts(0.055, 0.068)).toEqual([]);
  expect(doubts(0.06, 0.073)).toEqual([expect.stringMatching(/ends within the scalp/)]);
  expect(doubts(0.07, 0.083)).toEqual([expect.stringMatching(/ends within the skull/)]);
});

test("a folder of something else is refused", async () => {
  expect(await refusalOf(() => subjectOf({ "a.txt": "" }))).toMatch(/no FreeSurfer, SimNIBS or Brainstorm subject/);
});

test("a head that faces backward, and one with a bulge, are doubted", async () => {
  const template = await loadTemplate(nodeFiles, TEMPLATE_FOLDER, quietTask);
  const [innerSkull, , scalp] = await checkedSurfaces(join(TEMPLATE_FOLDER, "study.json"));
  const turn = (point: Vec3) => add(applyMatrix(turnAbout(2, 170), point), [0.1, 0, 0]);
  const fit = fitTemplate(template, mapped(innerSkull, turn));
  expect(distance(fittedLandmarks(fit, mapped(scalp, turn)).lpa, turn([-0.086, -0.02, -0.048]))).toBeLessThan(0.006);
  expect(shapeDoubts(fit, true)).toEqual([expect.stringMatching(/turned 170°/)]);
  const bulged = mapped(innerSkull, (p) =>
    addScaled(p, [0, 1, -1], 0.02 * Math.exp(-((distance(p, [0.03, 0.05, -0.02]) / 0.02) ** 2))),
  );
  expect(shapeDoubts(fitTemplate(template, bulged), true)).toEqual([expect.stringMatching(/unusual shape/)]);
});

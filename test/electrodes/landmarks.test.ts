import * as fc from "fast-check";
import { expect, test } from "vitest";
import { applyAffine, transformMesh, type Affine } from "../../core/geometry/affine.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { matrixOf, multiply, turnAbout } from "../../core/geometry/matrix3.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { add, addScaled, type Vec3 } from "../../core/geometry/vector.js";
import { checkLandmarks } from "../../core/head/montage/misplaced-landmarks.js";
import { TYPICAL_SKULL } from "../../core/head/montage/typical-skull.js";
import { maximum } from "../../core/math/statistics.js";
import { mapLandmarks, MNI_LANDMARKS, type Landmarks } from "../../core/model/landmarks.js";
import { packagePath } from "../../host/package.js";
import { listeningTask } from "../support/run.js";
import { scalpIn, templateScalp } from "./support.js";

const scalp = await templateScalp();
const innerSkull = await scalpIn(packagePath("assets/template/inner_skull.surf.gii"));
const { nasion, lpa, rpa } = MNI_LANDMARKS;

function warningsOf(landmarks: Landmarks, head = { scalp, innerSkull }) {
  const task = listeningTask();
  checkLandmarks(head, landmarks, task);
  return task.warnings;
}

test("the typical skull is the built-in head's, to the millimetre", () => {
  const tree = new TriangleTree(innerSkull);
  expect(maximum(TYPICAL_SKULL.map((point) => tree.distance(...point)))).toBeLessThan(0.001);
});

test("on a head of any proportions and frame, only the landmark that is 30 mm off is named", async () => {
  const angle = fc.integer({ min: 0, max: 359 });
  const stretch = fc.integer({ min: 85, max: 105 });
  const cases = fc.record({
    angles: fc.tuple(angle, angle, angle, angle),
    stretches: fc.tuple(stretch, stretch, stretch),
    name: fc.constantFrom("nasion", "lpa", "rpa", "inion"),
  });
  const property = fc.property(cases, ({ angles: [a, b, c, d], stretches, name }) => {
    const turn = multiply(turnAbout(0, a), turnAbout(2, b));
    const frame: Affine = { linear: matrixOf((i, j) => (turn[i][j] * stretches[j]) / 100), shift: [0.1, -0.2, 0.3] };
    const head = { scalp: transformMesh(frame, scalp), innerSkull: transformMesh(frame, innerSkull) };
    const sound = mapLandmarks(MNI_LANDMARKS, (point) => applyAffine(frame, point));
    expect(warningsOf(sound, head)).toEqual([]);
    const moved = addScaled(sound[name], multiply(turnAbout(0, c), turnAbout(1, d))[2], 0.03);
    expect(warningsOf({ ...sound, [name]: moved }, head)).toEqual([expect.stringMatching(RegExp(name, "i"))]);
  });
  await fc.assert(property, { numRuns: 6, seed: 1 });
});

test("an ear point that is too high is given with its place, and the place that was expected", () => {
  expect(warningsOf({ ...MNI_LANDMARKS, lpa: [-0.084, -0.02, 0.012] })).toEqual([
    expect.stringMatching(/\(LPA\) at \(-84.0, -20.0, 12.0\) mm lies 60(\.\d)? mm .* near \(-8\d.*too high/),
  ]);
});

test("both ears may be lower by convention, but not higher, and not exchanged", () => {
  const raised = (by: Vec3) => ({ nasion, lpa: add(lpa, by), rpa: add(rpa, by) });
  expect(warningsOf(raised([0, 0.005, -0.022]))).toEqual([]);
  expect(warningsOf(raised([0, 0, 0.03]))).toHaveLength(2);
  expect(() => warningsOf({ nasion, lpa: rpa, rpa: lpa })).toThrow(/ear points are swapped/);
});

test("on spheres, landmarks need only be on the scalp, with the nasion midway between the ears", () => {
  const spheres = { scalp: icosphere(3, 0.09), innerSkull: icosphere(3, 0.08) };
  const sound: Landmarks = { nasion: [0, 0.09, 0], lpa: [-0.09, 0, 0], rpa: [0.09, 0, 0] };
  expect(warningsOf(sound, spheres)).toEqual([]);
  expect(warningsOf({ ...sound, nasion: [0, 0.12, 0] }, spheres).join()).toMatch(/nasion .* from the scalp/);
  expect(warningsOf({ ...sound, nasion: [0.03, 0.085, 0] }, spheres).join()).toMatch(/one of the three/);
});

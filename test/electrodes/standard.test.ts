import { expect, test } from "vitest";
import { icosphere } from "../../core/geometry/icosphere.js";
import { TriangleTree } from "../../core/geometry/triangle-tree.js";
import { distance, type Vec3 } from "../../core/geometry/vector.js";
import { standardPositions } from "../../core/head/montage/standard.js";
import { MNI_LANDMARKS, type Landmarks } from "../../core/model/landmarks.js";
import { montageLabels } from "../../core/model/names/sites.js";
import { templateScalp } from "./support.js";

test("on a sphere, a step of 10 % is 18°", () => {
  const landmarks: Landmarks = { nasion: [0, 1, 0], inion: [0, -1, 0], lpa: [-1, 0, 0], rpa: [1, 0, 0] };
  // Degrees above the equator, and to the right of the nose.
  const angles = {
    Cz: [90, 0],
    Fz: [54, 0],
    Oz: [18, 180],
    C3: [54, -90],
    C6h: [45, 90],
    T8: [18, 90],
    T9: [0, -90],
    Fp1: [18, -18],
    F8: [18, 54],
    FT9h: [9, -72],
    I2: [0, 162],
    TP11: [-18, -108],
    F12: [-18, 54],
  };
  const found = standardPositions(Object.keys(angles), new TriangleTree(icosphere(4)), landmarks);
  Object.entries(angles).forEach(([name, degrees], e) => {
    const [up, right] = degrees.map((angle) => (angle * Math.PI) / 180);
    const exact: Vec3 = [Math.cos(up) * Math.sin(right), Math.cos(up) * Math.cos(right), Math.sin(up)];
    expect(distance(found[e]!, exact), name).toBeLessThan(0.003);
  });
});

test("on the built-in head, odd numbers are on the left, and the inferior rows descend", async () => {
  const scalp = new TriangleTree(await templateScalp());
  const labels = montageLabels("10-05").filter((label) => /\d/.test(label));
  standardPositions(labels, scalp, MNI_LANDMARKS).forEach((point, e) =>
    expect(Math.sign(point![0]), labels[e]).toBe(/[13579]h?$/.test(labels[e]) ? -1 : 1),
  );
  const [seven, nine, eleven] = standardPositions(["TP7", "TP9", "TP11"], scalp, MNI_LANDMARKS).map(
    (point) => point![2],
  );
  expect(Math.min(seven - nine, nine - eleven)).toBeGreaterThan(0.02);
});

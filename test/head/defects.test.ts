import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { icosphere } from "../../core/geometry/icosphere.js";
import { signedVolume } from "../../core/geometry/mesh.js";
import { normalize, scale, type Vec3 } from "../../core/geometry/vector.js";
import { buildHead } from "../../core/head/build.js";
import type { Defects } from "../../core/head/defects/index.js";
import { locatorOf } from "../../core/head/locate.js";
import { layerThicknesses } from "../../core/head/measure.js";
import type { Head } from "../../core/model/head.js";
import { quietTask } from "../../core/task.js";
import { sphereHead, sphereSurfaces, sphereTissues, THREE_LAYERS } from "../../testbed/heads.js";
import { box, keepTriangles, lumpy, turned } from "../support/shapes.js";
import { cut, FILLINGS, leastAngle, volumeOf } from "./cutting.js";

const SPHERES = sphereHead(THREE_LAYERS, 3);
const nameAt = (head: Head, point: Vec3) => head.tissues[locatorOf(head).tissueAt(point)].name;
const ball = (center: Vec3, diameter: number, filling = "csf") => ({ shape: { center, diameter }, filling });

describe("an opening", () => {
  test.each([0.012, 0.09])("of %s m takes a cone's share of the skull, and nothing else", async (diameter) => {
    const head = await cut(SPHERES, { openings: [{ center: [0, 0, 0.1], diameter, filling: "plug" }] });
    const share = (1 - Math.sqrt(1 - (diameter / 2 / 0.092) ** 2)) / 2;
    expect(volumeOf(head, "plug") / (share * (4 / 3) * Math.PI * (0.092 ** 3 - 0.087 ** 3))).toBeCloseTo(1, 1.4);
    for (const name of ["brain", "scalp"]) expect(volumeOf(head, name) / volumeOf(SPHERES, name)).toBeCloseTo(1, 3);
    expect(leastAngle(head)).toBeGreaterThan(15);
  });

  test("does not count as a thin place of the skull", async () => {
    const head = await cut(SPHERES, { openings: [{ center: [0, 0, 0.1], diameter: 0.03 }] });
    const skull = layerThicknesses(head).find(({ tissue }) => head.tissues[tissue].name === "skull")!;
    expect(skull.least).toBeCloseTo(0.005, 3.6);
  });

  test("goes through every layer of bone, and is filled with scalp", async () => {
    const names = ["brain", "inner bone", "diploe", "outer bone", "scalp", "air"];
    const radii = [0.08, 0.083, 0.086, 0.089, 0.1];
    const surfaces = radii.map((r, k) => ({
      name: `${k}`,
      mesh: icosphere(2, r),
      inside: names[k],
      outside: names[k + 1],
    }));
    const whole = buildHead(
      Object.fromEntries(names.slice(0, 5).map((name) => [name, FILLINGS.plug])),
      surfaces,
      quietTask,
    );
    const head = await cut(whole, { openings: [{ center: [0, 0, 0.085], diameter: 0.03 }] });
    const along = (sign: number) => [0.079, 0.0815, 0.0845, 0.0875].map((z) => nameAt(head, [0, 0, sign * z]));
    expect(along(1)).toEqual(["brain", "scalp", "scalp", "scalp"]);
    expect(along(-1)).toEqual(names.slice(0, 4));
  });
});

describe("a lesion", () => {
  test("is clipped by the skull, to the lens that two balls share", async () => {
    const [R, r, d] = [0.087, 0.02, 0.08];
    const lens =
      (Math.PI * (R + r - d) ** 2 * (d * d + 2 * d * r - 3 * r * r + 2 * d * R + 6 * r * R - 3 * R * R)) / (12 * d);
    const head = await cut(SPHERES, { lesions: [ball([0, 0, d], 2 * r)] });
    expect(volumeOf(head, "csf") / lens).toBeCloseTo(1, 1.4);
    expect(volumeOf(head, "skull") / volumeOf(SPHERES, "skull")).toBeCloseTo(1, 3);
  });

  test("from a mesh keeps its corners, and replaces the tissues that it is told to", async () => {
    const shape = { file: "block.off", mesh: box([-0.01, -0.01, 0.07], [0.01, 0.01, 0.096], 1) };
    const head = await cut(SPHERES, { lesions: [{ shape, filling: "plug", replaces: ["brain", "skull", "scalp"] }] });
    expect(volumeOf(head, "plug") / (0.02 * 0.02 * 0.026)).toBeCloseTo(1, 2);
  });

  test("in the brain keeps its volume, and may hold air", async () => {
    const head = await cut(SPHERES, { lesions: [ball([0.01, 0, 0.02], 0.02, "air")] });
    expect(volumeOf(head, "enclosed air")).toBeCloseTo((4 / 3) * Math.PI * 1e-6, 12);
  });

  test("takes the place of an earlier one that it overlaps", async () => {
    const head = await cut(SPHERES, { lesions: [ball([0, 0, 0], 0.02), ball([0.01, 0, 0], 0.02, "plug")] });
    expect([-0.005, 0.005, 0.015].map((x) => nameAt(head, [x, 0, 0]))).toEqual(["csf", "plug", "plug"]);
  });
});

test("a craniotomy, a burr hole on its rim and a cavity under it cut well anywhere in a head of unrelated meshes", async () => {
  const surfaces = sphereSurfaces(THREE_LAYERS, 3).map((s, k) => ({ ...s, mesh: lumpy(turned(s.mesh, k)) }));
  const whole = buildHead(sphereTissues(THREE_LAYERS), surfaces, quietTask);
  const onSkull = (direction: Vec3) => locatorOf(whole).tree.ray([0, 0, 0], normalize(direction))!.position;
  const slope = fc.integer({ min: -100, max: 100 }).map((n) => n / 50);
  await fc.assert(
    fc.property(slope, slope, fc.integer({ min: 30, max: 70 }), async (x, y, mm) => {
      const center = onSkull([x, y, 1]);
      const aside = normalize([1, 0, -x]);
      const rim = onSkull([center[0] + (aside[0] * mm) / 2000, center[1], center[2] + (aside[2] * mm) / 2000]);
      const head = await cut(whole, {
        openings: [
          { center, diameter: mm / 1000 },
          { center: rim, diameter: 0.014 },
        ],
        lesions: [ball(scale(center, 0.92), 0.023)],
      });
      expect([0.98, 1.02].map((factor) => nameAt(head, scale(center, factor)))).toEqual(["csf", "scalp"]);
      expect(nameAt(head, scale(rim, 1.02))).toBe("scalp");
      const total = (of: Head) => of.tissues.slice(1).reduce((sum, { name }) => sum + volumeOf(of, name), 0);
      expect(total(head) / signedVolume(surfaces[2].mesh)).toBeCloseTo(1, 9);
      expect(leastAngle(head)).toBeGreaterThan(10);
    }),
    { numRuns: 3, endOnFailure: true },
  );
});

const openBall = { file: "cavity.off", mesh: keepTriangles(icosphere(1, 0.01), (_, t) => t > 0) };

test.each<[string, Defects, RegExp]>([
  ["far from the skull", { openings: [{ center: [0, 0, 0.01], diameter: 0.01 }] }, /opening 1 .* mm from the skull/],
  ["wider than the skull", { openings: [{ center: [0, 0, 0.09], diameter: 0.3 }] }, /reaches past the skull/],
  ["in metres", { openings: [{ center: [0, 0, 0.09], diameter: 1e-5 }] }, /only 0.01 mm wide/],
  ["through the brain", { openings: [{ center: [0, 0, 0.09], diameter: 0.02, replaces: ["brain"] }] }, /no layer/],
  ["filled with skull", { openings: [{ center: [0, 0, 0.09], diameter: 0.02, filling: "skull" }] }, /changes nothing/],
  ["an unknown filling", { lesions: [ball([0, 0, 0], 0.02, "cfs")] }, /Did you mean "csf"/],
  ["outside the head", { lesions: [ball([0, 0, 0.2], 0.02)] }, /lesion 1 changes nothing/],
  ["an open mesh", { lesions: [{ shape: openBall, filling: "csf" }] }, /^cavity.off: The surface is open/],
])("refuses a defect: %s", (_, defects, message) =>
  expect(cut(sphereHead(THREE_LAYERS, 2), defects)).rejects.toThrow(message),
);

import { expect, test } from "vitest";
import { icosphere } from "../../core/geometry/icosphere.js";
import { norm, scale, type Vec3 } from "../../core/geometry/vector.js";
import { buildHead } from "../../core/head/build.js";
import { locatorOf } from "../../core/head/locate.js";
import { tissueVolume } from "../../core/head/measure.js";
import { divideTissue } from "../../core/head/regions/divide.js";
import { seededRandom } from "../../core/math/sampling.js";
import { quietTask } from "../../core/task.js";
import { mapped } from "../support/shapes.js";

/** A folded tissue whose tensors change every few millimetres, so that walls meet its surface and each other anyhow. */
async function divided(seed: number) {
  const random = seededRandom(seed);
  const wave = (size: number) => {
    const [x, y, z, phase] = [0, 1, 2, 3].map(() => random.normal());
    return (point: Vec3) => Math.sin((x * point[0] + y * point[1] + z * point[2]) / size + phase);
  };
  const folds = [0, 1, 2].map(() => wave(0.015));
  const white = mapped(icosphere(3, 0.05), (p) => scale(p, 1 + 0.13 * folds.reduce((sum, fold) => sum + fold(p), 0)));
  const head = buildHead(
    { white: { kind: "isotropic", value: 0.14 }, brain: { kind: "isotropic", value: 0.33 } },
    [
      { name: "white", mesh: white, inside: "white", outside: "brain" },
      { name: "brain", mesh: icosphere(2, 0.08), inside: "brain", outside: "air" },
    ],
    quietTask,
  );
  const entries = [0, 1, 2, 3, 4, 5].map(() => wave(0.012));
  const cells = Array.from({ length: 6000 }, (): Vec3 => {
    const [x, y, z] = [0, 1, 2].map(() => 0.14 * (random.uniform() - 0.5));
    return [x, y, z];
  })
    .filter((point) => norm(point) < 0.07 && locatorOf(head).tissueAt(point) === 1)
    .map((point) => ({ point, log: entries.map((entry, k) => 0.5 * entry(point) - (k < 3 ? 2 : 0)) }));
  return { before: head, ...(await divideTissue(head, 1, { cells, budget: 4000, file: "dti" }, quietTask)) };
}

test.each([29, 35])(
  "the regions of rough tensors in a folded tissue make a sound head, and fill it (%d)",
  async (seed) => {
    const { before, head, regions } = await divided(seed);
    const volumes = head.tissues.flatMap(({ name }, k) => (name.startsWith("white") ? tissueVolume(head, k) : []));
    expect(regions).toBeGreaterThan(20);
    expect(volumes.reduce((sum, volume) => sum + volume) / tissueVolume(before, 1)).toBeCloseTo(1, 9);
  },
);

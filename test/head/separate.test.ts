import { expect, test } from "vitest";
import { buildHead } from "../../core/head/build.js";
import { separateSurfaces } from "../../core/head/repair/on-loading.js";
import { maximum } from "../../core/math/statistics.js";
import { quietTask } from "../../core/task.js";
import { sphereSurfaces, sphereTissues, THREE_LAYERS } from "../../testbed/heads.js";
import { listeningTask } from "../support/run.js";
import { mapped } from "../support/shapes.js";

const [BRAIN, SKULL, SCALP] = sphereSurfaces(THREE_LAYERS, 2);
/** The brain's top vertex is 1 mm beyond the skull's. */
const POKING = [{ ...BRAIN, mesh: mapped(BRAIN.mesh, (p) => (p[2] > 0.0869 ? [0, 0, 0.093] : p)) }, SKULL, SCALP];
const build = (surfaces: typeof POKING) => buildHead(sphereTissues(THREE_LAYERS), surfaces, quietTask);

test("parts a small crossing where it is, and says by how much", () => {
  const task = listeningTask();
  const parted = separateSurfaces(POKING, 0.0024, task);
  const { vertices } = build(parted);
  const before = Float64Array.from(POKING.flatMap(({ mesh }) => [...mesh.vertices]));
  const moves = vertices.map((value, i) => Math.abs(value - before[i]));
  expect(maximum(moves)).toBeCloseTo(0.0006, 9);
  expect(moves.filter((move, i) => move > 0 && before[i - (i % 3) + 2] < 0.08)).toHaveLength(0);
  expect(task.warnings.map((text) => /^(\S+): Moved .* by up to 0.6 mm/.exec(text)?.[1])).toEqual([
    "brain.off",
    "skull.off",
  ]);
});

test("leaves a deeper crossing to be refused, and a sound head alone", () => {
  expect(() => build(separateSurfaces(POKING, 0.0002, quietTask))).toThrow(/crosses skull.off/);
  expect(separateSurfaces([BRAIN, SKULL, SCALP], 0.002, quietTask)).toEqual([BRAIN, SKULL, SCALP]);
});

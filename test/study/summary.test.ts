import { expect, test } from "vitest";
import { describeModel } from "../../core/study/summary.js";
import { sphereHead, THREE_LAYERS } from "../../testbed/heads.js";

test.each([
  [0.004, 0.04],
  [0.04, 0.004],
])("a shell of %f S/m across and %f along is described in that order", (radial, tangential) => {
  const head = sphereHead(THREE_LAYERS, 1);
  const tissues = head.tissues.map((tissue) =>
    tissue.name === "skull" ? { ...tissue, conductivity: { kind: "shell", radial, tangential } as const } : tissue,
  );
  expect(describeModel({ head: { ...head, tissues } })).toContain(`${radial} radial, ${tangential} tangential`);
});

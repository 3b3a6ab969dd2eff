import { expect, test } from "vitest";
import { icosphere } from "../../core/geometry/icosphere.js";
import { buildHead } from "../../core/head/build.js";
import { makeModel } from "../../core/head/placing/index.js";
import { mergeTetrahedra } from "../../core/head/tetrahedra.js";
import { maximum } from "../../core/math/statistics.js";
import { quietTask } from "../../core/task.js";
import { sphereElectrodes, spiralPoints } from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";

/** A ball of 320 tetrahedra around one vertex, in a scalp. Their tensors differ too little to matter. */
function ballInScalp(tolerance: number, alongX = 0.6) {
  const ball = icosphere(2, 0.03);
  const tetrahedra = new Uint32Array(4 * 320).map((_, k) =>
    k % 4 === 3 ? 162 : ball.triangles[3 * (k >> 2) + (k % 4)],
  );
  const tensors = Float64Array.from(
    { length: 9 * 320 },
    (_, k) => [alongX + 1e-8 * k, 0, 0, 0, 0.3, 0, 0, 0, 0.3][k % 9],
  );
  const mesh = {
    file: "ball.msh",
    vertices: Float64Array.of(...ball.vertices, 0, 0, 0),
    tetrahedra,
    tensors,
    tissueOf: () => "white",
  };
  const { tissues, surfaces } = mergeTetrahedra(mesh, tolerance, quietTask);
  const inScalp = surfaces.map((surface) => ({
    ...surface,
    outside: surface.outside.replace("air", "scalp"),
    inside: surface.inside.replace("air", "scalp"),
  }));
  const scalp = { name: "scalp", mesh: icosphere(2, 0.1), inside: "scalp", outside: "air" };
  const head = buildHead({ ...tissues, scalp: { kind: "isotropic", value: 0.3 } }, [...inScalp, scalp], quietTask, {
    derived: true,
  });
  return makeModel(head, sphereElectrodes([], spiralPoints(16, 0.1)), { positions: spiralPoints(5, 0.07) }, quietTask);
}

test("hundreds of tissues, with one triangle between any two, equal their union with every solver", async () => {
  const [whole, split] = [ballInScalp(0.1), ballInScalp(0)];
  expect([whole.head.tissues.length, split.head.tissues.length]).toEqual([3, 322]);
  const dense = await solved(split);
  // The potential is linear along each long edge inside the ball, which costs a small part of the tensor's own effect.
  const { errors } = await solved(whole);
  expect(maximum(errors(dense.gain))).toBeLessThan(maximum(errors((await solved(ballInScalp(0.1, 0.3))).gain)) / 10);
  for (const solver of ["hodlr", "calderon"] as const)
    expect(maximum((await solved(split, { solver })).errors(dense.gain))).toBeLessThan(1e-3);
});

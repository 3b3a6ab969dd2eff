import { test } from "vitest";
import { icosphere } from "../../core/geometry/icosphere.js";
import { sphereModel, THREE_LAYERS } from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";
import { expectWithin, sourcesAt } from "./fixtures.js";

test.each(["indirect", "double-layer", "adjoint-double-layer-p0"] as const)(
  "HODLR keeps its tolerance for %s, with electrodes right on vertices",
  async (formulation) => {
    const model = sphereModel(THREE_LAYERS, 2, icosphere(0, 0.1).vertices, sourcesAt(0.7));
    const { gain } = await solved(model, { formulation });
    expectWithin((await solved(model, { formulation, solver: "hodlr" })).errors(gain), 1e-3, 1e-3);
  },
);

// Every entry, and a direct factorisation.
import { assembleDense, factorDense, solveDense, type DenseTiles } from "../../../linalg/dense/direct.js";
import { denseCost, tile } from "../../../linalg/dense/tiling.js";
import { sensorsOf } from "../../../model/model.js";
import { FLOPS, type Solver } from "./solver.js";

export const dense: Solver<DenseTiles> = {
  iterates: false,
  cost(model, shape, threads) {
    const k = sensorsOf(model).length;
    const { floats, operations } = denseCost(tile(shape), shape.symmetric);
    const flops = operations.reduce((sum, count) => sum + count) + (shape.symmetric ? 6 : 3) * floats * k;
    return {
      seconds: 14e-9 * floats + flops / FLOPS,
      bytes: 4 * floats + 4 * shape.size * (3 * k + threads * Math.min(k, 128)),
    };
  },
  prepare(thread, matrix, _, stages) {
    const tiles = stages.run("assembly", (progress) => assembleDense(thread, matrix, progress));
    stages.run("factorization", (progress) => factorDense(thread, tiles, progress));
    return tiles;
  },
  storage: (_, { panels }) => ({ storedBytes: panels.reduce((sum, panel) => sum + panel.byteLength, 0) }),
  solve: (thread, { factors }, { b, progress }) => ({ x: solveDense(thread, factors, b, progress), iterations: null }),
};

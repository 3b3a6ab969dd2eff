import type { Head } from "../../core/model/head.js";
import { scratchFolder } from "../support/run.js";
import { rotation, sphereStudy, stick, writeTensors, type Tensors } from "./fixtures.js";

export const GRID = { count: 36, voxel: 0.003, axes: rotation(20, 10, -30) };

export const WATER = stick([1, 0, 0], 1, 8e-4);

export const whiteOf = (head: Head) => head.tissues.findIndex(({ name }) => name === "white");

export function setUp(tensors: Tensors, white = 0.045, grid = GRID) {
  const folder = scratchFolder();
  const file = writeTensors(folder, "fsl", grid, tensors);
  return {
    folder,
    study: sphereStudy(folder, { white }),
    keys: (more = {}) => ({ diffusion: { file, order: "fsl", ...more } }),
  };
}

import * as fs from "node:fs";
import { join } from "node:path";
import { expect, vi } from "vitest";
import { maximum } from "../../core/math/statistics.js";
import { sphereModel, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";
import { scratchFolder } from "../support/run.js";

export const SOURCES = spiralPoints(6, 0.05);

export const filesIn = (folder: string) => fs.readdirSync(folder).map((name) => join(folder, name));

export async function expectReuse(solver: "dense" | "hodlr" | "calderon", level: number) {
  vi.stubEnv("HEADFIELD_CACHE", scratchFolder());
  const reusedFor = async (layers: typeof THREE_LAYERS, electrodes: number, sources: Float64Array) => {
    const model = sphereModel(layers, level, electrodes, sources);
    const { stats, errors } = await solved(model, { solver, cache: true });
    expect(maximum(errors((await solved(model, { solver })).gain))).toBeLessThan(1e-6);
    return stats.reused;
  };
  expect(await reusedFor(THREE_LAYERS, 16, SOURCES)).toBe("nothing");
  expect(await reusedFor(THREE_LAYERS, 16, spiralPoints(9, 0.07))).toBe("solution");
  expect(await reusedFor(THREE_LAYERS, 20, SOURCES)).toBe("factors");
  expect(await reusedFor(THREE_LAYERS.with(1, { radius: 0.092, conductivity: 0.0111 }), 16, SOURCES)).toBe("nothing");
  expect(await reusedFor(THREE_LAYERS.with(1, { radius: 0.0921, conductivity: 0.011 }), 16, SOURCES)).toBe("nothing");
}

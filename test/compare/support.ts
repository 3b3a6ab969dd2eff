import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Summary } from "../../core/compare/summary.js";
import { readNpy } from "../../core/formats/binary/npy.js";
import { sphereGain, spiralPoints, THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { scratchFolder } from "../support/run.js";

export const withSkull = (conductivity: number) => THREE_LAYERS.with(1, { ...THREE_LAYERS[1], conductivity });

export const ELECTRODES = spiralPoints(32, 0.1);
export const SOURCES = Float64Array.from([0.03, 0.05, 0.07].flatMap((radius) => [...spiralPoints(8, radius)]));

type PairSummary = Record<"rdm" | "magnitude" | "error" | "shift", Summary> & {
  compared: string;
  value?: unknown;
  electrodes: number;
};

export const summaryIn = (folder: string): { pairs: PairSummary[]; warnings: string[] } =>
  JSON.parse(readFileSync(join(folder, "comparison.json"), "utf8"));

/** For each source, from the cosine between its columns, which is not how the product finds it. */
export function rdmOf(a: Float64Array, b: Float64Array, sources: number) {
  const dot = (p: Float64Array, q: Float64Array, source: number) =>
    p.reduce((sum, value, i) => (Math.floor(i / 3) % sources === source ? sum + value * q[i] : sum), 0);
  return Array.from({ length: sources }, (_, s) =>
    Math.sqrt(2 - (2 * dot(a, b, s)) / Math.sqrt(dot(a, a, s) * dot(b, b, s))),
  );
}

export function spheres(layers = THREE_LAYERS, level = 2, head: object = {}) {
  const folder = scratchFolder();
  const plain = JSON.parse(readFileSync(writeSphereStudy(folder, layers, level, ELECTRODES, SOURCES), "utf8"));
  const study = writeSphereStudy(folder, layers, level, ELECTRODES, SOURCES, { head: { ...plain.head, ...head } });
  return { study, out: join(folder, "out") };
}

export const exact = (layers = THREE_LAYERS) => sphereGain(layers, ELECTRODES, SOURCES);

export const gainIn = (folder: string, name: string) => readNpy(readFileSync(join(folder, name)), name).values;

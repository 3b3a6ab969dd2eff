import { expect } from "vitest";
import { buildHead, type DeclaredSurface } from "../../core/head/build.js";
import { makeModel } from "../../core/head/placing/index.js";
import { maximum, median } from "../../core/math/statistics.js";
import type { Conductivity } from "../../core/model/conductivity.js";
import type { Head } from "../../core/model/head.js";
import type { Model } from "../../core/model/model.js";
import { quietTask } from "../../core/task.js";
import { spiralPoints } from "../../testbed/heads.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { splitBall } from "../support/shapes.js";

export const isotropic = (value: number): Conductivity => ({ kind: "isotropic", value });
export const joinPoints = (...sets: Float64Array[]) => Float64Array.from(sets.flatMap((set) => [...set]));
export const headOf = (tissues: Record<string, Conductivity>, surfaces: DeclaredSurface[]) =>
  buildHead(tissues, surfaces, quietTask);

/** Twenty at each share of the brain's radius. */
export const sourcesAt = (...shares: number[]) => joinPoints(...shares.map((share) => spiralPoints(20, share * 0.087)));

/** The implanted electrodes come after those on the scalp. */
export function modelOf(
  head: Head,
  onScalp: Float64Array,
  sources: Float64Array,
  implanted: Float64Array = new Float64Array(),
) {
  const positions = joinPoints(onScalp, implanted);
  const names = Array.from({ length: positions.length / 3 }, (_, e) => `E${e + 1}`);
  const electrodes = { names, positions, implanted: names.map((_, e) => 3 * e >= onScalp.length) };
  return makeModel(head, electrodes, { positions: sources }, quietTask);
}

export function withTissue(model: Model, name: string, conductivity: Conductivity): Model {
  const tissues = model.head.tissues.map((tissue) => (tissue.name === name ? { name, conductivity } : tissue));
  return { ...model, head: { ...model.head, tissues } };
}

/** Each source's error at some electrodes, against the mean of the first `references`, so that no others enter. */
export function errorsAt(
  gain: Float64Array,
  exact: Float64Array,
  sourceCount: number,
  references: number,
  [first, end]: number[],
) {
  const width = 3 * sourceCount;
  const [ours, theirs] = [gain, exact].map((values) => {
    const mean = new Float64Array(width);
    values.subarray(0, references * width).forEach((value, i) => (mean[i % width] += value / references));
    return values.slice(first * width, end * width).map((value, i) => value - mean[i % width]);
  });
  return relativeErrors(ours, theirs, sourceCount);
}

export function expectWithin(errors: Float64Array, typical: number, worst: number) {
  expect(median(errors), "the median error").toBeLessThan(typical);
  expect(maximum(errors), "the worst error").toBeLessThan(worst);
}

export const SCALP = spiralPoints(24, 0.1);

export function halves(north: Conductivity, south: Conductivity, cells: number) {
  const meshes = splitBall(0.1, cells);
  return headOf({ north, south }, [
    { name: "north.off", mesh: meshes.north, inside: "north", outside: "air" },
    { name: "south.off", mesh: meshes.south, inside: "south", outside: "air" },
    { name: "cut.off", mesh: meshes.cut, inside: "south", outside: "north" },
  ]);
}

import { nearestPoints } from "../geometry/neighbours.js";
import { TriangleTree } from "../geometry/triangle-tree.js";
import { pointAt } from "../geometry/vector.js";
import { scalpMesh } from "../head/locate.js";
import type { Head } from "../model/head.js";

export interface Depths {
  /** A leadfield from a file brings no scalp. */
  readonly from: "scalp" | "nearest electrode";
  /** For each source, in metres. */
  readonly values: Float64Array;
}

function scalpDepths(head: Head, positions: Float64Array): Float64Array {
  const tree = new TriangleTree(scalpMesh(head));
  return new Float64Array(positions.length / 3).map((_, source) => tree.distance(...pointAt(positions, source)));
}

export function depthsOf(positions: Float64Array, head?: Head, electrodes?: Float64Array): Depths | undefined {
  if (head) return { from: "scalp", values: scalpDepths(head, positions) };
  if (!electrodes) return undefined;
  const nearest = (_: number, source: number): number =>
    nearestPoints(electrodes, pointAt(positions, source), 1)[0].distance;
  return { from: "nearest electrode", values: new Float64Array(positions.length / 3).map(nearest) };
}

const MOST_BINS = 12;
const LEAST_PER_BIN = 10;

/** The sources in groups of equal size, shallowest first. */
export function depthBins(depths: Float64Array): number[][] {
  const order = [...depths.keys()].sort((a, b) => depths[a] - depths[b]);
  const count = Math.max(Math.min(order.length, 3), Math.min(MOST_BINS, Math.floor(order.length / LEAST_PER_BIN)));
  const edge = (bin: number): number => Math.round((bin * order.length) / count);
  return Array.from({ length: count }, (_, bin) => order.slice(edge(bin), edge(bin + 1)));
}

import type { Lattice } from "./lattice.js";

const RANKS = 256;
/** Heights above this rank alike. */
const HIGHEST = 1.3;

/**
 * Spreads the labels above 0 from node to node, in place, always through the highest ground left, so that they meet
 * in the valleys. Nodes of height 0 are never entered, and the lattice's faces must have that height.
 */
export function watershed({ size }: Lattice, labels: Float32Array, heights: ArrayLike<number>): void {
  const steps = [1, size[0], size[0] * size[1]].flatMap((step) => [step, -step]);
  const queues = Array.from({ length: RANKS }, (): number[] => []);
  for (let node = 0; node < labels.length; node++) if (labels[node] > 0) queues[RANKS - 1].push(node);
  for (let rank = RANKS - 1; rank >= 0; rank--)
    for (const node of queues[rank])
      for (const step of steps) {
        const next = node + step;
        if (labels[next] > 0 || !(heights[next] > 0)) continue;
        labels[next] = labels[node];
        queues[Math.min(rank, Math.floor((RANKS * heights[next]) / HIGHEST))].push(next);
      }
}

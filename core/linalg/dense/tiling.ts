// The order in which the dense solver eliminates unknowns, and which of its tiles are ever other than zero.
import { bucketed } from "../../math/groups.js";
import { sharedIntegers } from "../../parallel/shared-memory.js";
import { share } from "../../parallel/team.js";
import type { Shape } from "../blocks.js";
import { clusterTree } from "../cluster.js";

export interface Tiling {
  readonly order: Int32Array;
  /** Tile k covers order[cuts[k]] up to order[cuts[k + 1]]. */
  readonly cuts: readonly number[];
  /** For each tile on the diagonal, the later tiles that it is coupled to, fill-in included. */
  readonly later: readonly (readonly number[])[];
}

/** Past this many groups, finding the best order would take longer than it saves. */
const MANY_GROUPS = 400;

/**
 * Minimum degree. Ties go to the negative groups, so a surface's currents come before its potentials, whose own block
 * is singular; that is what lets the Cholesky factorisation do without pivoting.
 */
function minimumDegree(shape: Shape, sizes: readonly number[], isNegative: (group: number) => boolean): number[] {
  const neighbours = shape.couplings.map((groups, group) => new Set([group, ...groups]));
  shape.couplings.forEach((groups, group) => groups.forEach((other) => neighbours[other].add(group)));
  const costs = neighbours.map((groups, group) =>
    [...groups].reduce((sum, other) => sum + sizes[other], isNegative(group) ? 0 : 0.5),
  );
  return sizes.map(() => {
    const next = costs.indexOf(Math.min(...costs));
    neighbours[next].delete(next);
    costs[next] = Infinity;
    for (const group of neighbours[next]) {
      neighbours[group].delete(next);
      costs[group] -= sizes[next];
      for (const other of neighbours[next]) {
        if (!neighbours[group].has(other)) costs[group] += sizes[other];
        neighbours[group].add(other);
      }
    }
    return next;
  });
}

function coupledTiles(shape: Shape, order: Int32Array, cuts: readonly number[]): number[][] {
  const groupsOfTile = cuts
    .slice(1)
    .map((end, tile) => new Set(order.subarray(cuts[tile], end).map((i) => shape.groups[i])));
  const tilesOfGroup = shape.couplings.map((): number[] => []);
  groupsOfTile.forEach((groups, tile) => groups.forEach((group) => tilesOfGroup[group].push(tile)));
  const later = groupsOfTile.map(() => new Set<number>());
  groupsOfTile.forEach((groups, tile) => {
    for (const group of new Set([...groups].flatMap((own) => shape.couplings[own]))) {
      for (const other of tilesOfGroup[group])
        if (other !== tile) later[Math.min(tile, other)].add(Math.max(tile, other));
    }
  });
  // Eliminating a tile couples its later neighbours, and the first of them passes that on.
  return later.map((tiles) => {
    const sorted = [...tiles].sort((a, b) => a - b);
    for (const tile of sorted.slice(1)) later[sorted[0]].add(tile);
    return sorted;
  });
}

export function tile(shape: Shape, signs?: Float32Array): Tiling {
  const tileSize = shape.size > 8000 ? 512 : 256;
  // Unknowns that lie together share triangles, so a tile of them costs fewer integrals.
  const nearby = clusterTree(shape.points, 32).order;
  const { starts, items } = bucketed(
    nearby.map((unknown) => shape.groups[unknown]),
    shape.couplings.length,
  );
  const sizes = shape.couplings.map((_, group) => starts[group + 1] - starts[group]);
  const order = sharedIntegers(shape.size);
  const cuts = [0];
  let placed = 0;
  const isNegative = (group: number): boolean => signs?.[nearby[items[starts[group]]]] === -1;
  const groups =
    sizes.length <= MANY_GROUPS
      ? minimumDegree(shape, sizes, isNegative)
      : [...sizes.keys()].sort(
          (a, b) => Number(isNegative(b)) - Number(isNegative(a)) || items[starts[a]] - items[starts[b]],
        );
  for (const group of groups) {
    order.set(
      items.subarray(starts[group], starts[group + 1]).map((k) => nearby[k]),
      placed,
    );
    // A small group shares the last tile if it fits.
    if (placed > 0 && placed + sizes[group] - cuts[cuts.length - 2] <= tileSize) cuts.pop();
    const parts = Math.ceil(sizes[group] / tileSize);
    for (let k = 0; k < parts; k++) cuts.push(placed + share(sizes[group], parts, k, 8)[1]);
    placed += sizes[group];
  }
  const distinct = [...new Set(cuts)];
  return { order, cuts: distinct, later: coupledTiles(shape, order, distinct) };
}

/** The floats that the factors take, and the floating-point operations that each tile's elimination takes. */
export function denseCost({ cuts, later }: Tiling, symmetric: boolean): { floats: number; operations: number[] } {
  const sides = symmetric ? 1 : 2;
  let floats = 0;
  const operations = later.map((tiles, k) => {
    const width = cuts[k + 1] - cuts[k];
    const height = tiles.reduce((sum, other) => sum + cuts[other + 1] - cuts[other], 0);
    floats += width * (width + sides * height);
    return sides * width * (height * height + height * width + (width * width) / 3);
  });
  return { floats, operations };
}

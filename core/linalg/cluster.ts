import { sharedIntegers } from "../parallel/shared-memory.js";

/** The points order[start] up to order[end] of a tree. */
export interface Cluster {
  /** 1 at the root; the children of k are 2k and 2k + 1. */
  readonly id: number;
  readonly start: number;
  readonly end: number;
  readonly children?: readonly [Cluster, Cluster];
}

export interface ClusterTree {
  readonly order: Int32Array;
  readonly root: Cluster;
}

export interface Box {
  readonly low: number[];
  readonly high: number[];
}

/** Around the points with these indices, which lie `stride` numbers apart. */
export function boxAround(points: ArrayLike<number>, indices: Int32Array, stride = 3): Box {
  const box = { low: [Infinity, Infinity, Infinity], high: [-Infinity, -Infinity, -Infinity] };
  for (let axis = 0; axis < 3; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let k = 0; k < indices.length; k++) {
      const value = points[stride * indices[k] + axis];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    [box.low[axis], box.high[axis]] = [low, high];
  }
  return box;
}

export function diagonalOf({ low, high }: Box): number {
  return Math.hypot(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
}

export function gapBetween(a: Box, b: Box): number {
  let square = 0;
  for (let axis = 0; axis < 3; axis++)
    square += Math.max(0, a.low[axis] - b.high[axis], b.low[axis] - a.high[axis]) ** 2;
  return Math.sqrt(square);
}

/** Hoare's selection: afterwards no index before `rank` has a greater key than one after it. */
function partitionAt(indices: Int32Array, rank: number, key: (index: number) => number): void {
  for (let [left, right] = [0, indices.length - 1]; left < right;) {
    const pivot = key(indices[rank]);
    let [i, j] = [left, right];
    while (i <= j) {
      while (key(indices[i]) < pivot) i++;
      while (key(indices[j]) > pivot) j--;
      if (i > j) break;
      const kept = indices[i];
      indices[i++] = indices[j];
      indices[j--] = kept;
    }
    if (j < rank) left = i;
    if (rank < i) right = j;
  }
}

/** Halves the points across their longest extent, down to `leafSize`. Cuts fall on even places, which copy faster. */
export function clusterTree(points: ArrayLike<number>, leafSize: number, stride = 3): ClusterTree {
  const order = sharedIntegers(Math.ceil(points.length / stride));
  for (let i = 0; i < order.length; i++) order[i] = i;
  const build = (id: number, start: number, end: number): Cluster => {
    if (end - start <= leafSize) return { id, start, end };
    const members = order.subarray(start, end);
    const { low, high } = boxAround(points, members, stride);
    const extents = high.map((value, axis) => value - low[axis]);
    const axis = extents.indexOf(Math.max(...extents));
    const half = 2 * Math.round(members.length / 4);
    partitionAt(members, half, (index) => points[stride * index + axis]);
    return { id, start, end, children: [build(2 * id, start, start + half), build(2 * id + 1, start + half, end)] };
  };
  return { order, root: build(1, 0, order.length) };
}

/** The largest clusters that `isSmall` accepts, or else leaves, in order. */
export function clustersDownTo(cluster: Cluster, isSmall: (cluster: Cluster) => boolean): Cluster[] {
  return cluster.children && !isSmall(cluster)
    ? cluster.children.flatMap((child) => clustersDownTo(child, isSmall))
    : [cluster];
}

/** Parents before their children, the largest first. */
export function allClusters(root: Cluster): Cluster[] {
  const clusters = [root];
  for (const cluster of clusters) clusters.push(...(cluster.children ?? []));
  return clusters;
}

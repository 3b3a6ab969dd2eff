import { meanPoint, pickPoints } from "./bounds.js";
import { DisjointSets } from "./disjoint-sets.js";
import { meshEdges, triangleOf, type Edges } from "./edges.js";
import { triangleCount, vertexCount, type Mesh } from "./mesh.js";
import type { Vec3 } from "./vector.js";

/**
 * The edges that are in neither a breadth-first tree from `root` nor the tree of triangles that avoids it. There are two
 * for each handle, and each closes a loop around or through it (Erickson and Whittlesey, SODA 2005). Shortest first.
 */
function handleLoops(mesh: Mesh, edges: Edges, root: number): number[][] {
  const neighbours = Array.from({ length: vertexCount(mesh) }, (): number[] => []);
  edges.ends.forEach((vertex, end) => neighbours[vertex].push(edges.ends[end ^ 1]));
  const parent = new Int32Array(neighbours.length).fill(-1);
  const depth = new Int32Array(neighbours.length);
  for (const start of [root, ...neighbours.keys()]) {
    if (parent[start] >= 0) continue;
    const queue = [(parent[start] = start)];
    for (const vertex of queue) {
      for (const next of neighbours[vertex]) {
        if (parent[next] >= 0) continue;
        parent[next] = vertex;
        depth[next] = depth[vertex] + 1;
        queue.push(next);
      }
    }
  }
  const reach = (edge: number): number => depth[edges.ends[2 * edge]] + depth[edges.ends[2 * edge + 1]];
  const triangles = new DisjointSets(triangleCount(mesh));
  const loops: number[][] = [];
  for (const edge of Array.from({ length: edges.count }, (_, e) => e).sort((e, f) => reach(f) - reach(e))) {
    let [a, b] = edges.ends.subarray(2 * edge, 2 * edge + 2);
    const at = edges.start[edge];
    if (parent[a] === b || parent[b] === a) continue;
    if (triangles.join(triangleOf(edges.sides[at]), triangleOf(edges.sides[at + 1]))) continue;
    const loop: number[] = [];
    while (a !== b) {
      if (depth[a] < depth[b]) [a, b] = [b, a];
      loop.push(a);
      a = parent[a];
    }
    loops.push([...loop, a]);
  }
  return loops.sort((a, b) => a.length - b.length);
}

export interface Handles {
  readonly count: number;
  /** The vertices of a short loop around or through one of them, and its middle. */
  readonly loop: readonly number[];
  readonly position: Vec3;
}

/** Of a closed mesh with no unused vertex. Undefined if it has none. */
export function findHandles(mesh: Mesh): Handles | undefined {
  const pieces = new DisjointSets(vertexCount(mesh));
  mesh.triangles.forEach((vertex, side) => pieces.join(vertex, mesh.triangles[side - (side % 3)]));
  // Euler's formula, with three edges for every two triangles.
  const count = Math.floor(pieces.numbered().count - (vertexCount(mesh) - triangleCount(mesh) / 2) / 2);
  if (count < 1) return undefined;
  const edges = meshEdges(mesh);
  if (2 * edges.count !== mesh.triangles.length) return undefined;
  // A loop is tight only near its root, so the root is moved to the shortest loop's far end.
  let loop = [0];
  for (let round = 0; round < 3; round++) loop = handleLoops(mesh, edges, loop[0])[0] ?? loop;
  return { count, loop, position: meanPoint(pickPoints(mesh.vertices, loop)) };
}

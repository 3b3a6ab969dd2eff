import { meshEdges, nextSide, vertexDistance } from "../edges.js";
import { vertexCount, type Mesh } from "../mesh.js";
import type { EditableMesh } from "../remesh/editable.js";
import { distance } from "../vector.js";

/** The rims of a manifold mesh that is wound one way, each in the direction in which its patch must be wound. */
export function findRims(mesh: Mesh): number[][] {
  const { count, start, sides } = meshEdges(mesh);
  const next = new Map<number, number>();
  for (let edge = 0; edge < count; edge++) {
    const side = sides[start[edge]];
    if (start[edge + 1] - start[edge] === 1) next.set(mesh.triangles[nextSide(side)], mesh.triangles[side]);
  }
  const rims: number[][] = [];
  for (const first of next.keys()) {
    const rim: number[] = [];
    for (let at: number | undefined = first; at !== undefined && next.has(at);) {
      rim.push(at);
      const following: number | undefined = next.get(at);
      next.delete(at);
      at = following;
    }
    rims.push(rim);
  }
  return rims;
}

/** Among patches of nearly equal area, as over a flat hole, this weight on squared chords prefers stout triangles. */
const CHORD_WEIGHT = 0.05;

/**
 * The triangles of least area that close a rim, by dynamic programming (Barequet and Sharir, CAGD 12:207, 1995).
 * No chord repeats an edge of the mesh, which `isEdge` knows. Undefined if there is no such patch.
 */
function patch(vertices: Float64Array, rim: number[], isEdge: (a: number, b: number) => boolean): number[] | undefined {
  const n = rim.length;
  const squares = new Float64Array(n * n).map((_, at) => vertexDistance(vertices, rim[at % n], rim[(at / n) | 0]) ** 2);
  const cost = new Float64Array(n * n);
  const apex = new Int32Array(n * n);
  for (let span = 2; span < n; span++)
    for (let i = 0, k = span; k < n; i++, k++) {
      let best = Infinity;
      const c = squares[i * n + k];
      if (span === n - 1 || !isEdge(rim[i], rim[k]))
        for (let j = i + 1; j < k; j++) {
          const a = squares[i * n + j];
          const b = squares[k * n + j];
          const total = cost[i * n + j] + cost[k * n + j] + Math.sqrt(Math.max(0, 4 * a * b - (a + b - c) ** 2)) / 4;
          if (total < best) [best, apex[i * n + k]] = [total, j];
        }
      cost[i * n + k] = cost[k * n + i] = best + CHORD_WEIGHT * c;
    }
  if (cost[n - 1] === Infinity) return undefined;
  const triangles: number[] = [];
  const spans = [[0, n - 1]];
  for (const [i, k] of spans) {
    if (k - i < 2) continue;
    const j = apex[i * n + k];
    triangles.push(rim[i], rim[j], rim[k]);
    spans.push([i, j], [j, k]);
  }
  return triangles;
}

/** Closes each rim with triangles between its own vertices. `isOld` tells the edges that the mesh had before. */
export function fillRims(
  mesh: Mesh,
  rims: number[][],
): { mesh: Mesh; isOld(a: number, b: number): boolean } | undefined {
  const { count, ends } = meshEdges(mesh);
  const total = vertexCount(mesh);
  const edges = new Set(Array.from({ length: count }, (_, edge) => ends[2 * edge] * total + ends[2 * edge + 1]));
  const isOld = (a: number, b: number): boolean =>
    a < total && b < total && edges.has(Math.min(a, b) * total + Math.max(a, b));
  const patches = rims.map((rim) => patch(mesh.vertices, rim, isOld));
  if (!patches.every((triangles) => triangles !== undefined)) return undefined;
  return { mesh: { ...mesh, triangles: Uint32Array.from([...mesh.triangles, ...patches.flat()]) }, isOld };
}

/** Splits a patch's edges down to `length`, and evens out the new vertices like a soap film. Old ones stay. */
export function refinePatches(mesh: EditableMesh, isOld: (a: number, b: number) => boolean, length: number): void {
  const { points, rings } = mesh;
  const oldCount = points.length;
  const between = (a: number, b: number): number => distance(points[a], points[b]);
  for (let round = 0; round < 12; round++) {
    mesh.eachEdge((a, b) => {
      if (!isOld(a, b) && between(a, b) > 2 * length) mesh.split(a, b);
    });
    if (points.length === oldCount) return;
    for (let pass = 0; pass < 3; pass++) {
      mesh.eachEdge((a, b) => {
        if (!isOld(a, b) && between(mesh.apex(a, b), mesh.apex(b, a)) < between(a, b)) mesh.flip(a, b);
      });
      for (let v = oldCount; v < rings.length; v++) points[v] = mesh.ringCentre(v);
    }
  }
}

import { DisjointSets } from "../disjoint-sets.js";
import { meshEdges, nextSide, sidesOf, triangleOf, type Edges } from "../edges.js";
import { areaVector, centroid, triangleCount, vertexCount, type Mesh } from "../mesh.js";
import { dot, norm } from "../vector.js";

function keepTriangles(mesh: Mesh, keep: (triangle: number) => boolean): Mesh {
  const kept = new Uint8Array(triangleCount(mesh)).map((_, t) => Number(keep(t)));
  return { ...mesh, triangles: mesh.triangles.filter((_, side) => kept[triangleOf(side)]) };
}

export function withoutTrianglesAt(mesh: Mesh, vertices: ReadonlySet<number>): Mesh {
  return keepTriangles(mesh, (t) => !mesh.triangles.subarray(3 * t, 3 * t + 3).some((v) => vertices.has(v)));
}

/** Without the triangles that repeat an earlier one's corners, in any order, or one of their own. */
export function withoutDuplicates(mesh: Mesh): Mesh {
  const seen = new Set<string>();
  return keepTriangles(mesh, (t) => {
    const [a, b, c] = mesh.triangles.slice(3 * t, 3 * t + 3).sort();
    return a !== b && b !== c && seen.size < seen.add(`${a} ${b} ${c}`).size;
  });
}

function valence(edges: Edges, edge: number): number {
  return edges.start[edge + 1] - edges.start[edge];
}

/** The sheets of a mesh: its triangles, joined across the edges that have exactly two. */
function sheets(mesh: Mesh, edges: Edges): { setOf: Int32Array; count: number } {
  const sets = new DisjointSets(triangleCount(mesh));
  for (let edge = 0; edge < edges.count; edge++) {
    const [a, b] = sidesOf(edges, edge);
    if (valence(edges, edge) === 2) sets.join(triangleOf(a), triangleOf(b));
  }
  return sets.numbered();
}

/** A sheet with less than this share of the largest one's area is a fin or a fragment. */
const STRAY_SHARE = 0.01;

function withoutFragments(mesh: Mesh): Mesh {
  const { setOf, count } = sheets(mesh, meshEdges(mesh));
  const areas = new Float64Array(count);
  setOf.forEach((sheet, t) => (areas[sheet] += norm(areaVector(mesh, t))));
  const largest = areas.reduce((a, b) => Math.max(a, b), 0);
  return keepTriangles(mesh, (t) => areas[setOf[t]] >= STRAY_SHARE * largest);
}

/** The vertices at which several fans of triangles meet. The ends of an edge with three triangles or more are such. */
function pinches(mesh: Mesh): Set<number> {
  const { triangles } = mesh;
  const edges = meshEdges(mesh);
  const fans = new DisjointSets(triangles.length);
  const found = new Set<number>();
  for (let edge = 0; edge < edges.count; edge++) {
    const [a, b] = sidesOf(edges, edge);
    if (valence(edges, edge) > 2) found.add(triangles[a]).add(triangles[nextSide(a)]);
    if (valence(edges, edge) !== 2) continue;
    const alike = triangles[a] === triangles[b];
    fans.join(a, alike ? b : nextSide(b));
    fans.join(nextSide(a), alike ? nextSide(b) : b);
  }
  const fanAt = new Int32Array(vertexCount(mesh)).fill(-1);
  triangles.forEach((vertex, corner) => {
    if (fanAt[vertex] >= 0 && fanAt[vertex] !== fans.find(corner)) found.add(vertex);
    fanAt[vertex] = fans.find(corner);
  });
  return found;
}

/** A manifold: without fins and fragments, and with a hole cut wherever the surface was pinched. */
export function withoutStrays(given: Mesh): Mesh {
  for (let mesh = withoutFragments(given); ;) {
    const pinched = pinches(mesh);
    if (pinched.size === 0) return mesh;
    mesh = withoutFragments(withoutTrianglesAt(mesh, pinched));
  }
}

/**
 * Winds each sheet of a manifold one way, outward if it is closed. `flipped` counts the triangles that went against
 * the rest of their sheet. Undefined for a one-sided surface.
 */
export function windAlike(mesh: Mesh): { mesh: Mesh; flipped: number } | undefined {
  const edges = meshEdges(mesh);
  const { triangles } = mesh;
  const signs = new Int8Array(triangleCount(mesh));
  let flipped = 0;
  for (let seed = signs.indexOf(0); seed >= 0; seed = signs.indexOf(0, seed)) {
    const sheet = [seed];
    signs[seed] = 1;
    for (const t of sheet)
      for (let side = 3 * t; side < 3 * t + 3; side++)
        for (const other of sidesOf(edges, edges.edgeOf[side])) {
          if (other === side) continue;
          const sign = triangles[other] === triangles[side] ? -signs[t] : signs[t];
          if (signs[triangleOf(other)] === -sign) return undefined;
          if (signs[triangleOf(other)] === 0) sheet.push(triangleOf(other));
          signs[triangleOf(other)] = sign;
        }
    const against = sheet.filter((t) => signs[t] < 0).length;
    flipped += Math.min(against, sheet.length - against);
    const volume = sheet.reduce((sum, t) => sum + signs[t] * dot(centroid(mesh, t), areaVector(mesh, t)), 0);
    if (volume < 0) for (const t of sheet) signs[t] *= -1;
  }
  const wound = triangles.map((vertex, side) =>
    signs[triangleOf(side)] > 0 ? vertex : triangles[side + 2 - 2 * (side % 3)],
  );
  return { mesh: { ...mesh, triangles: wound }, flipped };
}

import { crossingPairs } from "../geometry/crossings.js";
import { meshEdges, sidesOf, triangleOf, type Edges } from "../geometry/edges.js";
import { vertexCount, type Mesh } from "../geometry/mesh.js";
import { estimateCurvature } from "../geometry/remesh/curvature.js";
import { edgeLength, halveEdges } from "../geometry/remesh/refine.js";
import { TriangleTree } from "../geometry/triangle-tree.js";
import { add, distance, pointAt, type Vec3 } from "../geometry/vector.js";
import { conducts, headMesh, type Head, type HeadMesh } from "../model/head.js";
import type { Task } from "../task.js";
import { inMm } from "../units.js";
import { counted } from "../words.js";
import { isScalp, locatorOf } from "./locate.js";

/** Scalp edges shorter than this share of the head's size (4 mm in an adult) gain nothing from being halved. */
const FINE_ENOUGH = 0.02;
/** How often a move that makes surfaces cross is halved before it is given up. */
const HALVINGS = 3;

/**
 * The scalp is the surface to refine: it has no current unknowns, and it carries the electrodes' point loads.
 * Halves its edges, longest first, as far as twice the unknowns allow.
 */
function scalpEdges(head: Head, mesh: HeadMesh, edges: Edges): Set<number> {
  const carriesCurrent = head.surfaces.map(
    (s) => conducts(head.tissues[s.inside]) && conducts(head.tissues[s.outside]),
  );
  const unknowns = vertexCount(mesh) + mesh.surfaceOf.filter((surface) => carriesCurrent[surface]).length;
  const length = (edge: number): number => edgeLength(mesh, edges, edge);
  const onScalp = Array.from({ length: edges.count }, (_, edge) => edge).filter((edge) =>
    sidesOf(edges, edge).every((side) => isScalp(head.surfaces[mesh.surfaceOf[triangleOf(side)]])),
  );
  const long = onScalp.filter((edge) => length(edge) > FINE_ENOUGH * locatorOf(head).size);
  // Longest first, the edges that conformity adds are mostly among these already. A tenth is kept for the rest.
  return new Set(long.sort((a, b) => length(b) - length(a)).slice(0, Math.floor(0.9 * unknowns)));
}

/** Moves the vertices toward their targets, as far as is possible without a crossing. */
export function approach(mesh: Mesh, targets: Float64Array): { vertices: Float64Array; heldBack: number } {
  const shares = new Float64Array(vertexCount(mesh)).fill(1);
  for (;;) {
    const vertices = mesh.vertices.map((value, i) => value + shares[Math.floor(i / 3)] * (targets[i] - value));
    const crossing = crossingPairs(new TriangleTree({ vertices, triangles: mesh.triangles })).flat();
    const corners = new Set(crossing.flatMap((t) => [...mesh.triangles.subarray(3 * t, 3 * t + 3)]));
    const moved = [...corners].filter((vertex) => shares[vertex] > 0);
    if (moved.length === 0) return { vertices, heldBack: shares.filter((share) => share < 1).length };
    for (const vertex of moved) shares[vertex] = shares[vertex] > 0.5 ** HALVINGS ? shares[vertex] / 2 : 0;
  }
}

/**
 * Reads the vertices as samples of smooth surfaces. Flat facets lie inside a convex surface, which biases every source,
 * so the vertices are moved until the facets straddle it.
 */
export function smoothHead(head: Head, task: Task): Head {
  const coarse = headMesh(head);
  const edges = meshEdges(coarse);
  const { bulges } = estimateCurvature(coarse, edges, coarse.surfaceOf);
  const wanted = scalpEdges(head, coarse, edges);
  const fine = halveEdges(coarse, edges, (edge) => wanted.has(edge));
  const surfaceOf = fine.parentOf.map((parent) => coarse.surfaceOf[parent]);

  const targets = fine.vertices.slice();
  const move = (vertex: number, step: Vec3): void => targets.set(add(pointAt(targets, vertex), step), 3 * vertex);
  fine.halved.forEach((edge, k) => move(vertexCount(coarse) + k, bulges[edge]));
  const { straddles } = estimateCurvature({ ...fine, vertices: targets }, meshEdges(fine), surfaceOf);
  straddles.forEach((step, vertex) => move(vertex, step));
  const { vertices, heldBack } = approach(fine, targets);

  const farthest = straddles.reduce(
    (most, _, v) => Math.max(most, distance(pointAt(vertices, v), pointAt(fine.vertices, v))),
    0,
  );
  task.note(
    `Smoothing moved the surfaces by at most ${inMm(farthest)}, and added ${counted(fine.halved.length, "vertex", "vertices")} to the scalp.` +
      (heldBack > 0 ? ` It held ${counted(heldBack, "vertex", "vertices")} back, so that no surfaces cross.` : ""),
  );
  const surfaces = head.surfaces.map((surface, s) => ({
    ...surface,
    triangles: fine.triangles.slice(3 * surfaceOf.indexOf(s), 3 * surfaceOf.lastIndexOf(s) + 3),
  }));
  return { ...head, vertices, surfaces };
}

import { meshEdges, sidesOf, triangleOf, vertexDistance, type Edges } from "../edges.js";
import { triangleCount, vertexCount, type Mesh } from "../mesh.js";
import { add, pointAt, scale, type Vec3 } from "../vector.js";

export interface Refined extends Mesh {
  /** For each triangle, the one that it is a part of. */
  readonly parentOf: Int32Array;
  /** For each new vertex, the edge that it halves. The old vertices keep their numbers. */
  readonly halved: readonly number[];
}

export function edgeLength({ vertices }: Mesh, { ends }: Edges, edge: number): number {
  return vertexDistance(vertices, ends[2 * edge], ends[2 * edge + 1]);
}

function edgeMidpoint({ vertices }: Mesh, { ends }: Edges, edge: number): Vec3 {
  return scale(add(pointAt(vertices, ends[2 * edge]), pointAt(vertices, ends[2 * edge + 1])), 0.5);
}

/**
 * Halves the wanted edges, across junctions too. A triangle that loses any edge loses its longest as well (Rivara,
 * Int. J. Numer. Methods Eng. 20, 1984), so no angle falls below half the least before, however often this is done.
 */
export function halveEdges(mesh: Mesh, edges: Edges, wanted: (edge: number) => boolean): Refined {
  const length = (side: number): number => edgeLength(mesh, edges, edges.edgeOf[side]);
  const longestSide = (t: number): number =>
    [3 * t, 3 * t + 1, 3 * t + 2].reduce((a, b) => (length(b) > length(a) ? b : a));
  const midpointOf = new Int32Array(edges.count).fill(-1);
  const halved: number[] = [];
  const halve = (edge: number): void => {
    if (midpointOf[edge] < 0) midpointOf[edge] = vertexCount(mesh) + halved.push(edge) - 1;
  };
  for (let edge = 0; edge < edges.count; edge++) if (wanted(edge)) halve(edge);
  for (const edge of halved)
    for (const side of sidesOf(edges, edge)) halve(edges.edgeOf[longestSide(triangleOf(side))]);

  const triangles: number[] = [];
  const parentOf: number[] = [];
  for (let t = 0; t < triangleCount(mesh); t++) {
    const first = longestSide(t);
    const sides = [0, 1, 2].map((k) => 3 * t + ((first + k) % 3));
    const [a, b, c] = sides.map((side) => mesh.triangles[side]);
    const [ab, bc, ca] = sides.map((side) => midpointOf[edges.edgeOf[side]]);
    if (ab < 0) triangles.push(a, b, c);
    else if (bc >= 0 && ca >= 0) triangles.push(a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca);
    else if (bc >= 0) triangles.push(a, ab, c, ab, b, bc, ab, bc, c);
    else if (ca >= 0) triangles.push(ab, b, c, a, ab, ca, ab, c, ca);
    else triangles.push(a, ab, c, ab, b, c);
    while (3 * parentOf.length < triangles.length) parentOf.push(t);
  }
  const vertices = new Float64Array(mesh.vertices.length + 3 * halved.length);
  vertices.set(mesh.vertices);
  for (const edge of halved) vertices.set(edgeMidpoint(mesh, edges, edge), 3 * midpointOf[edge]);
  return { vertices, triangles: Uint32Array.from(triangles), parentOf: Int32Array.from(parentOf), halved };
}

/** Halves edges until each is no longer than `longest` allows at its midpoint. The shape does not change. */
export function refineTo(
  mesh: Mesh,
  longest: (point: Vec3, length: number) => number,
): Mesh & Pick<Refined, "parentOf"> {
  let refined = { ...mesh, parentOf: new Int32Array(triangleCount(mesh)).map((_, t) => t) };
  for (;;) {
    const [coarse, edges] = [refined, meshEdges(refined)];
    const finer = halveEdges(coarse, edges, (edge) => {
      const length = edgeLength(coarse, edges, edge);
      return length > longest(edgeMidpoint(coarse, edges, edge), length);
    });
    if (finer.halved.length === 0) return refined;
    refined = { ...finer, parentOf: finer.parentOf.map((t) => coarse.parentOf[t]) };
  }
}

import { orientation, segmentMeets } from "../crossings.js";
import { meshEdges, nextSide } from "../edges.js";
import { areaVector, corners, triangleCount, vertexCount, type Mesh } from "../mesh.js";
import { TriangleTree } from "../triangle-tree.js";
import { addScaled, cross, dot, pointAt, subtract, type Vec3 } from "../vector.js";
import { DegenerateCut, triangulate, type Point2 } from "./triangulate.js";

/** Where an edge pierces a triangle. */
interface Piercing {
  readonly vertex: number;
  readonly position: Vec3;
  readonly edge: number;
  /** From the edge's lesser vertex. */
  readonly along: number;
}

/** Rounds so that 1 − x is exact, which keeps the points of a triangle's third edge exactly on a line. */
const coarsened = (x: number): number => Math.round(x * 2 ** 44) / 2 ** 44;

/**
 * Splits triangles along the curves in which they cross, so that both sides share the curves' vertices and edges.
 * `cuts` says which pairs to look at. The old vertices keep their numbers, and the shape does not change.
 */
export function corefine(mesh: Mesh, cuts: (a: number, b: number) => boolean): Mesh & { parentOf: Int32Array } {
  const { vertices, triangles } = mesh;
  const edges = meshEdges(mesh);
  const piercings = new Map<number, Piercing>();
  const onEdge = new Map<number, Piercing[]>();
  const segmentsOf = new Map<number, Piercing[][]>();

  const pierce = (edge: number, triangle: number): Piercing[] => {
    const known = piercings.get(edge * triangleCount(mesh) + triangle);
    if (known) return [known];
    const [p, q] = edges.ends.subarray(2 * edge, 2 * edge + 2);
    if (!segmentMeets(mesh, p, q, triangle)) return [];
    const [a, b, c] = triangles.subarray(3 * triangle, 3 * triangle + 3);
    const [before, after] = [p, q].map((end) => orientation(vertices, a, b, c, end));
    if (before === 0 || after === 0) throw new DegenerateCut();
    const along = before / (before - after);
    const position = addScaled(pointAt(vertices, p), subtract(pointAt(vertices, q), pointAt(vertices, p)), along);
    const piercing = { vertex: vertexCount(mesh) + piercings.size, position, edge, along };
    piercings.set(edge * triangleCount(mesh) + triangle, piercing);
    onEdge.getOrInsert(edge, []).push(piercing);
    return [piercing];
  };
  const piercedBy = (first: number, second: number): Piercing[] =>
    [0, 1, 2].flatMap((k) => pierce(edges.edgeOf[3 * first + k], second));

  new TriangleTree(mesh).eachNearPair((a, b) => {
    const ends = cuts(a, b) ? [...piercedBy(a, b), ...piercedBy(b, a)] : [];
    if (ends.length === 0) return;
    if (ends.length !== 2) throw new DegenerateCut();
    for (const t of [a, b]) segmentsOf.getOrInsert(t, []).push(ends);
  });

  /** The weights of the second and third corner. */
  const flatten = (t: number, { edge, along, position }: Piercing): Point2 => {
    const k = edges.edgeOf.subarray(3 * t, 3 * t + 3).indexOf(edge);
    if (k >= 0) {
      const s = coarsened(triangles[3 * t + k] < triangles[nextSide(3 * t + k)] ? along : 1 - along);
      return k === 0 ? [s, 0] : k === 1 ? [1 - s, s] : [0, 1 - s];
    }
    const [[a, b, c], area] = [corners(mesh, t), areaVector(mesh, t)];
    const share = (from: Vec3, to: Vec3): number =>
      dot(cross(subtract(from, a), subtract(to, a)), area) / (2 * dot(area, area));
    return [share(position, c), share(b, position)];
  };

  const split: number[] = [];
  const parentOf: number[] = [];
  for (let t = 0; t < triangleCount(mesh); t++) {
    const segments = segmentsOf.get(t) ?? [];
    const onRim = [0, 1, 2].flatMap((k) => onEdge.get(edges.edgeOf[3 * t + k]) ?? []);
    const added = [...new Set([...onRim, ...segments.flat()])];
    const numbers = [...triangles.subarray(3 * t, 3 * t + 3), ...added.map(({ vertex }) => vertex)];
    const local =
      added.length === 0
        ? [0, 1, 2]
        : triangulate(
            [[0, 0], [1, 0], [0, 1], ...added.map((piercing) => flatten(t, piercing))],
            segments.map(([p, q]) => [3 + added.indexOf(p), 3 + added.indexOf(q)]),
          );
    for (const corner of local) split.push(numbers[corner]);
    while (3 * parentOf.length < split.length) parentOf.push(t);
  }
  const all = new Float64Array(vertices.length + 3 * piercings.size);
  all.set(vertices);
  for (const { vertex, position } of piercings.values()) all.set(position, 3 * vertex);
  return { vertices: all, triangles: Uint32Array.from(split), parentOf: Int32Array.from(parentOf) };
}

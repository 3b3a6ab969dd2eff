import { crossingPairs } from "../crossings.js";
import { meshEdges } from "../edges.js";
import { areaVector, centroid, triangleCount, vertexCount, type Mesh } from "../mesh.js";
import { TriangleTree } from "../triangle-tree.js";
import { add, addScaled, norm, normalize, pointAt, scale, subtract, type Vec3 } from "../vector.js";
import { joinMeshes } from "../weld.js";

/** Two closed meshes, wound outward, of which the first belongs inside the second. */
export interface Nesting {
  readonly inner: Mesh;
  readonly outer: Mesh;
  /** The least distance to leave between them. */
  readonly gap: number;
  /** The share of each correction that the outer mesh takes, from 0 to 1. */
  readonly outerShare: number;
  /** The first belongs beside the second instead, as one hemisphere does to the other. */
  readonly isBeside?: boolean;
}

/** Corrections aim this much past the gap, so that they end. */
const OVERSHOOT = 1.1;
/** The share of a vertex's push that its neighbours follow, so that a correction is a swelling and not a spike. */
const FOLLOWING = 0.4;

/** The largest push that each vertex has been asked for. */
class Pushes {
  private readonly asked = new Map<number, Vec3>();

  constructor(private readonly mesh: Mesh) {}

  ask(vertices: Iterable<number>, push: Vec3): void {
    for (const vertex of vertices)
      if (norm(push) > norm(this.asked.get(vertex) ?? [0, 0, 0])) this.asked.set(vertex, push);
  }

  /** Moves the mesh's vertices in place. False if nothing was asked. */
  apply(): boolean {
    const direct = new Map(this.asked);
    meshEdges(this.mesh).ends.forEach((vertex, end, ends) => {
      const push = direct.get(ends[end ^ 1]);
      if (push) this.ask([vertex], scale(push, FOLLOWING));
    });
    const { vertices } = this.mesh;
    for (const [vertex, push] of this.asked) vertices.set(add(pointAt(vertices, vertex), push), 3 * vertex);
    return direct.size > 0;
  }
}

function cornersOf(mesh: Mesh, triangle: number): Uint32Array {
  return mesh.triangles.subarray(3 * triangle, 3 * triangle + 3);
}

/**
 * Visits each vertex that is on the wrong side of another surface, or within the gap. It is told the other's nearest
 * triangle, and how far the two must part, as a vector that points outward.
 */
function eachIntruder(
  mesh: Mesh,
  other: Mesh,
  { gap, belongsInside }: { gap: number; belongsInside: boolean },
  visit: (vertex: number, triangle: number, parting: Vec3) => void,
): void {
  const tree = new TriangleTree(other);
  for (let vertex = 0; vertex < vertexCount(mesh); vertex++) {
    const point = pointAt(mesh.vertices, vertex);
    const isInside = tree.contains(point);
    if (isInside === belongsInside && tree.distance(...point, gap) >= gap) continue;
    const { triangle, position, distance } = tree.nearest(point);
    const outward =
      distance > 1e-3 * gap
        ? scale(subtract(position, point), (isInside ? 1 : -1) / distance)
        : normalize(areaVector(other, triangle));
    visit(vertex, triangle, scale(outward, OVERSHOOT * gap + (isInside === belongsInside ? -distance : distance)));
  }
}

/** One round of pushes, in place. False if the pair needed none. */
function pushApart({ inner, outer, gap, outerShare, isBeside = false }: Nesting): boolean {
  const [inward, outward] = [new Pushes(inner), new Pushes(outer)];
  const part = (innerVertices: Iterable<number>, outerVertices: Iterable<number>, parting: Vec3): void => {
    inward.ask(innerVertices, scale(parting, outerShare - 1));
    outward.ask(outerVertices, scale(parting, outerShare));
  };
  const sign = isBeside ? -1 : 1;
  eachIntruder(inner, outer, { gap, belongsInside: !isBeside }, (vertex, triangle, parting) =>
    part([vertex], cornersOf(outer, triangle), scale(parting, sign)),
  );
  // A mesh that only has to stay inside a fixed one, as a cortex does, matters at its vertices alone.
  if (outerShare === 0) return inward.apply();
  eachIntruder(outer, inner, { gap, belongsInside: false }, (vertex, triangle, parting) =>
    part(cornersOf(inner, triangle), [vertex], parting),
  );
  if ([inward.apply(), outward.apply()].includes(true)) return true;
  // Edges can cross although every vertex is clear.
  for (const [a, joined] of crossingPairs(new TriangleTree(joinMeshes([inner, outer])))) {
    const b = joined - triangleCount(inner);
    if (a < triangleCount(inner) && b >= 0)
      part(cornersOf(inner, a), cornersOf(outer, b), scale(normalize(areaVector(outer, b)), (sign * gap) / 2));
  }
  return [inward.apply(), outward.apply()].includes(true);
}

const MOST_ROUNDS = 40;

/** Moves vertices, in place, until every pair keeps its gap. Gives the pair that would not, if any. */
export function separate(nestings: readonly Nesting[]): Nesting | undefined {
  for (let round = 0; ; round++) {
    const [unsettled] = nestings.filter(pushApart);
    if (unsettled === undefined || round === MOST_ROUNDS) return unsettled;
  }
}

/**
 * Smooths, in place, ever wider patches around the triangles that cross others of the same mesh, until none does.
 * Gives a place where some still do, if any.
 */
export function untangle(mesh: Mesh): Vec3 | undefined {
  const { vertices } = mesh;
  const { ends } = meshEdges(mesh);
  for (let round = 0; ; round++) {
    const crossing = crossingPairs(new TriangleTree(mesh)).flat();
    if (crossing.length === 0) return undefined;
    if (round === MOST_ROUNDS) return centroid(mesh, crossing[0]);
    const patch = new Set(crossing.flatMap((triangle) => [...cornersOf(mesh, triangle)]));
    for (let ring = 0; ring < Math.floor(round / 8); ring++)
      for (const vertex of ends.filter((_, end) => patch.has(ends[end ^ 1]))) patch.add(vertex);
    const neighbours = new Map([...patch].map((vertex): [number, number[]] => [vertex, []]));
    ends.forEach((vertex, end) => neighbours.get(vertex)?.push(ends[end ^ 1]));
    for (const [vertex, ring] of neighbours) {
      const halfway = scale(pointAt(vertices, vertex), 0.5);
      const moved = ring.reduce((sum, other) => addScaled(sum, pointAt(vertices, other), 0.5 / ring.length), halfway);
      vertices.set(moved, 3 * vertex);
    }
  }
}

import { checkpoint, type Task } from "../../task.js";
import { areaVector, triangleCount, type Mesh } from "../mesh.js";
import { TriangleTree } from "../triangle-tree.js";
import { addScaled, distance, dot, norm, subtract, type Vec3 } from "../vector.js";
import { EditableMesh } from "./editable.js";

/** The point of the true surface that is nearest to a point close by. */
export type Projection = (point: Vec3) => Vec3;

export interface Resampling {
  readonly vertices: number;
  readonly project: Projection;
  /**
   * Without this the vertices stay on the true surface. "straddle" lays the facets across it instead; "smooth" is for
   * a surface whose folds are as small as its triangles.
   */
  readonly finish?: "straddle" | "smooth";
  /** For progress reports. */
  readonly stage: string;
}

// Edges are kept between these multiples of the target length (Botsch and Kobbelt, Symp. Geometry Processing 2004).
const SHORTEST = 4 / 5;
const LONGEST = 4 / 3;
/** The most that the target length changes in one round, so that the surface is followed on the way. */
const LENGTH_STEP = 1.6;
const SETTLING_ROUNDS = 5;
const POLISHING_ROUNDS = 5;
const FINISHING_ROUNDS = 3;

export function surfaceArea(mesh: Mesh): number {
  let area = 0;
  for (let t = 0; t < triangleCount(mesh); t++) area += norm(areaVector(mesh, t));
  return area;
}

function evenLengths(mesh: EditableMesh, length: number): void {
  const { points, rings } = mesh;
  mesh.eachEdge((a, b) => {
    if (distance(points[a], points[b]) > LONGEST * length) mesh.split(a, b);
  });
  mesh.eachEdge((a, b) => {
    if (distance(points[a], points[b]) >= SHORTEST * length) return;
    const middle = mesh.midpoint(a, b);
    const isFar = (v: number): boolean => distance(middle, points[v]) > LONGEST * length;
    if (!rings[a].some(isFar) && !rings[b].some(isFar)) mesh.collapse(a, b);
  });
}

/** Flips the edges whose flip brings the four vertices nearer to six neighbours each, in the sum of squares. */
function evenValences(mesh: EditableMesh): void {
  const { rings } = mesh;
  mesh.eachEdge((a, b) => {
    const excess = rings[a].length + rings[b].length - rings[mesh.apex(a, b)].length - rings[mesh.apex(b, a)].length;
    if (excess > 2) mesh.flip(a, b);
  });
}

/** A step toward the neighbours and a slightly longer one back, which smooths without shrinking (Taubin, 1995). */
function smooth(mesh: EditableMesh): void {
  for (const step of [0.6, -0.63]) {
    const moved = mesh.points.map((point, v) => addScaled(point, subtract(mesh.ringCentre(v), point), step));
    moved.forEach((point, v) => (mesh.points[v] = point));
  }
}

/** Slides each vertex along the surface to the middle of its neighbours. */
function relax(mesh: EditableMesh, project: Projection): void {
  const { points } = mesh;
  mesh.rings.forEach((ring, v) => {
    if (ring.length === 0) return;
    const middle = mesh.ringCentre(v);
    const normal = mesh.normal(v);
    points[v] = project(addScaled(middle, normal, dot(normal, subtract(points[v], middle))));
  });
}

/** Splits the longest edges or collapses the shortest, no two at one vertex, until the count is right. */
function reachCount(mesh: EditableMesh, count: number): void {
  for (let before = -1; mesh.vertexCount !== count && mesh.vertexCount !== before;) {
    before = mesh.vertexCount;
    const grow = before < count;
    const edges: { a: number; b: number; length: number }[] = [];
    mesh.eachEdge((a, b) => edges.push({ a, b, length: distance(mesh.points[a], mesh.points[b]) }));
    edges.sort((p, q) => (grow ? q.length - p.length : p.length - q.length));
    const touched = new Set<number>();
    for (const { a, b } of edges) {
      if (mesh.vertexCount === count) break;
      if (touched.has(a) || touched.has(b)) continue;
      if (grow) mesh.split(a, b);
      else if (!mesh.collapse(a, b)) continue;
      touched.add(a).add(b);
    }
  }
}

/**
 * With its vertices on a convex surface a mesh lies wholly inside it, and the head comes out too small. This moves
 * each vertex until its triangles are as much outside as inside; edge midpoints give the exact mean of a quadratic.
 */
function straddle(mesh: EditableMesh, project: Projection): void {
  const shifts = new Float64Array(mesh.rings.length);
  const normals = mesh.rings.map((_, v) => mesh.normal(v));
  mesh.eachEdge((a, b) => {
    const middle = mesh.midpoint(a, b);
    const miss = subtract(project(middle), middle);
    for (const v of [a, b]) shifts[v] += dot(miss, normals[v]) / mesh.rings[v].length;
  });
  shifts.forEach((shift, v) => {
    const to = addScaled(mesh.points[v], normals[v], shift);
    if (mesh.canMove(v, to)) mesh.points[v] = to;
  });
}

/** A closed manifold mesh again, with so many vertices and near-equilateral facets. */
export async function resample(source: Mesh, options: Resampling, task: Task): Promise<Mesh> {
  const { vertices, project, finish, stage } = options;
  const mesh = new EditableMesh(source);
  // Equilateral triangles give each vertex an area of (√3 / 2) · length².
  const lengthFor = (count: number): number => Math.sqrt(surfaceArea(source) / ((Math.sqrt(3) / 2) * count));
  let length = lengthFor(mesh.vertexCount);
  const ratio = lengthFor(vertices) / length;
  const approach = Math.ceil(Math.abs(Math.log(ratio)) / Math.log(LENGTH_STEP));
  const rounds = approach + SETTLING_ROUNDS + POLISHING_ROUNDS;
  for (let round = 0; round < rounds; round++) {
    await checkpoint(task, stage, round / rounds);
    if (round < approach) length *= ratio ** (1 / approach);
    else if (round > approach) length *= Math.min(1.1, Math.max(0.9, Math.sqrt(mesh.vertexCount / vertices)));
    if (round < approach + SETTLING_ROUNDS) evenLengths(mesh, length);
    else reachCount(mesh, vertices);
    evenValences(mesh);
    relax(mesh, project);
  }
  for (let round = 0; round < FINISHING_ROUNDS; round++) {
    if (finish === "smooth") smooth(mesh);
    if (finish === "straddle") straddle(mesh, project);
  }
  return mesh.toMesh();
}

/** `resample`, where the mesh's own facets are the true surface. */
export function resampleMesh(source: Mesh, options: Omit<Resampling, "project">, task: Task): Promise<Mesh> {
  const tree = new TriangleTree(source);
  return resample(source, { ...options, project: (point) => tree.nearest(point).position }, task);
}

import type { Mesh } from "../mesh.js";
import { add, cross, dot, norm, scale, subtract, type Vec3 } from "../vector.js";

/** An edit is refused if it would turn a triangle's normal by an angle with a smaller cosine. */
const LEAST_COSINE = 0.2;

function normalOf(a: Vec3, b: Vec3, c: Vec3): Vec3 {
  return cross(subtract(b, a), subtract(c, a));
}

function agree(a: Vec3, b: Vec3): boolean {
  const product = dot(a, b);
  return product > 0 && product * product > LEAST_COSINE ** 2 * dot(a, a) * dot(b, b);
}

function replace(ring: number[], old: number, ...fresh: number[]): void {
  ring.splice(ring.indexOf(old), 1, ...fresh);
}

/** A closed manifold mesh, held as each vertex's ring of neighbours. Every edit keeps its topology. */
export class EditableMesh {
  readonly points: Vec3[] = [];
  /** Counter-clockwise, seen from outside. A vertex that was removed has an empty ring. */
  readonly rings: number[][] = [];
  vertexCount = 0;

  constructor({ vertices, triangles }: Mesh) {
    const wedges: number[][] = Array.from({ length: vertices.length / 3 }, () => []);
    for (let at = 0; at < triangles.length; at++) {
      const first = at - (at % 3);
      wedges[triangles[at]].push(triangles[first + ((at + 1) % 3)], triangles[first + ((at + 2) % 3)]);
    }
    const following = new Int32Array(wedges.length);
    wedges.forEach((pairs, v) => {
      for (let at = 0; at < pairs.length; at += 2) following[pairs[at]] = pairs[at + 1];
      const ring: number[] = [];
      for (let next = pairs[0]; ring.length < pairs.length / 2; next = following[next]) ring.push(next);
      this.rings.push(ring);
      this.points.push([vertices[3 * v], vertices[3 * v + 1], vertices[3 * v + 2]]);
      if (ring.length > 0) this.vertexCount++;
    });
  }

  /** The third corner of the triangle in which the edge runs from a to b. */
  apex(a: number, b: number): number {
    const ring = this.rings[a];
    return ring[(ring.indexOf(b) + 1) % ring.length];
  }

  /** A unit vector: the mean of the triangles' normals around a vertex, weighted by area. */
  normal(v: number): Vec3 {
    const { points } = this;
    const ring = this.rings[v];
    let sum: Vec3 = [0, 0, 0];
    for (let i = 0; i < ring.length; i++)
      sum = add(sum, normalOf(points[v], points[ring[i]], points[ring[(i + 1) % ring.length]]));
    return scale(sum, 1 / (norm(sum) || 1));
  }

  /** The mean of a vertex's neighbours. */
  ringCentre(v: number): Vec3 {
    let sum: Vec3 = [0, 0, 0];
    for (const neighbour of this.rings[v]) sum = add(sum, this.points[neighbour]);
    return scale(sum, 1 / this.rings[v].length);
  }

  midpoint(a: number, b: number): Vec3 {
    return scale(add(this.points[a], this.points[b]), 0.5);
  }

  /** Whether moving a vertex folds none of its triangles, leaving aside those that also have the corner `except`. */
  canMove(v: number, to: Vec3, except = -1): boolean {
    const { points } = this;
    const ring = this.rings[v];
    for (let i = 0; i < ring.length; i++) {
      const b = ring[i];
      const c = ring[(i + 1) % ring.length];
      if (b === except || c === except) continue;
      if (!agree(normalOf(points[v], points[b], points[c]), normalOf(to, points[b], points[c]))) return false;
    }
    return true;
  }

  split(a: number, b: number): void {
    const { rings } = this;
    const [left, right, middle] = [this.apex(a, b), this.apex(b, a), rings.length];
    this.points.push(this.midpoint(a, b));
    rings.push([b, left, a, right]);
    replace(rings[a], b, middle);
    replace(rings[b], a, middle);
    replace(rings[left], a, a, middle);
    replace(rings[right], b, b, middle);
    this.vertexCount++;
  }

  /** Merges b into a at their midpoint, unless that would pinch or fold the surface. */
  collapse(a: number, b: number): boolean {
    const { rings } = this;
    const left = this.apex(a, b);
    const right = this.apex(b, a);
    if (rings[left].length <= 3 || rings[right].length <= 3) return false;
    const start = rings[b].indexOf(right);
    const gained: number[] = [];
    for (let i = 1; i <= rings[b].length - 3; i++) gained.push(rings[b][(start + i) % rings[b].length]);
    if (gained.some((v) => rings[a].includes(v))) return false;
    const middle = this.midpoint(a, b);
    if (!this.canMove(a, middle, b) || !this.canMove(b, middle, a)) return false;
    for (const v of gained) rings[v][rings[v].indexOf(b)] = a;
    replace(rings[a], b, ...gained);
    replace(rings[left], b);
    replace(rings[right], b);
    rings[b] = [];
    this.points[a] = middle;
    this.vertexCount--;
    return true;
  }

  /** Replaces an edge by the other diagonal of its two triangles, unless that would pinch or fold the surface. */
  flip(a: number, b: number): void {
    const { rings, points } = this;
    const left = this.apex(a, b);
    const right = this.apex(b, a);
    if (rings[a].length <= 3 || rings[b].length <= 3 || rings[left].includes(right)) return;
    if (!agree(normalOf(points[a], points[right], points[left]), normalOf(points[b], points[left], points[right])))
      return;
    replace(rings[a], b);
    replace(rings[b], a);
    replace(rings[left], a, a, right);
    replace(rings[right], b, b, left);
  }

  /** Visits each edge once. The visitor may edit the mesh; the edges of vertices that it adds may be left out. */
  eachEdge(visit: (a: number, b: number) => void): void {
    const count = this.rings.length;
    for (let a = 0; a < count; a++)
      for (let i = 0; i < this.rings[a].length; i++) {
        const b = this.rings[a][i];
        if (b > a && b < count) visit(a, b);
      }
  }

  toMesh(): Mesh {
    const numbers = new Int32Array(this.rings.length);
    const vertices = new Float64Array(3 * this.vertexCount);
    const triangles: number[] = [];
    let count = 0;
    this.rings.forEach((ring, a) => {
      if (ring.length === 0) return;
      vertices.set(this.points[a], 3 * (numbers[a] = count++));
      ring.forEach((b, i) => {
        const c = ring[(i + 1) % ring.length];
        if (b < a && c < a) triangles.push(numbers[a], numbers[b], numbers[c]);
      });
    });
    return { vertices, triangles: Uint32Array.from(triangles) };
  }
}

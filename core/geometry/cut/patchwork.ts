import { vertexCount, type Mesh } from "../mesh.js";
import { cross, dot, norm, normalize, pointAt, subtract, type Vec3 } from "../vector.js";

export interface Facet {
  readonly corners: readonly number[];
  readonly patch: number;
}

/** Facets of one patch that meet at more than 35° make a crease, which edits keep. */
const CREASE = Math.cos((35 * Math.PI) / 180);

/** Patches that meet at junctions, open to local edits. Each patch is wound one way. */
export class Patchwork {
  readonly points: Vec3[];
  /** The facets around each vertex. */
  readonly stars: Facet[][];
  /** Edits tilt slivers, and must not make creases of them. So an edge is one only between vertices that began on one. */
  private readonly onCrease = new Set<number>();

  constructor(mesh: Mesh, patchOf: ArrayLike<number>) {
    this.points = Array.from({ length: vertexCount(mesh) }, (_, v) => pointAt(mesh.vertices, v));
    this.stars = this.points.map(() => []);
    for (let t = 0; t < patchOf.length; t++)
      this.replace([], [{ corners: [...mesh.triangles.subarray(3 * t, 3 * t + 3)], patch: patchOf[t] }]);
  }

  replace(old: readonly Facet[], fresh: readonly Facet[]): void {
    for (const facet of old) for (const v of facet.corners) this.stars[v] = this.stars[v].filter((f) => f !== facet);
    for (const facet of fresh) for (const v of facet.corners) this.stars[v].push(facet);
  }

  neighbours(v: number): number[] {
    return [...new Set(this.stars[v].flatMap(({ corners }) => corners))].filter((other) => other !== v);
  }

  facetsAt(a: number, b: number): Facet[] {
    return this.stars[a].filter(({ corners }) => corners.includes(b));
  }

  /** To be called before any edit, for the vertices that edits may reach. */
  keepCreases(vertices: Iterable<number>): void {
    for (const a of vertices) for (const b of this.neighbours(a)) if (this.isBent(a, b)) this.onCrease.add(a).add(b);
  }

  /** Lets edits round off the creases at a vertex. */
  forgetCreases(v: number): void {
    this.onCrease.delete(v);
  }

  /** Whether an edge is a junction, the border of a patch, or a crease. */
  isSeam(a: number, b: number): boolean {
    const [first, second, third] = this.facetsAt(a, b);
    if (!second || third || first.patch !== second.patch) return true;
    return this.onCrease.has(a) && this.onCrease.has(b) && this.isBent(a, b);
  }

  normal(facet: Facet): Vec3 {
    return normalize(this.doubleArea(facet));
  }

  /** 1 for an equilateral triangle, and 0 for a flat one. */
  quality(facet: Facet): number {
    const sides = facet.corners.map((v, k) => subtract(this.points[v], this.points[facet.corners[(k + 1) % 3]]));
    return (2 * Math.sqrt(3) * norm(this.doubleArea(facet))) / sides.reduce((sum, side) => sum + dot(side, side), 0);
  }

  worstQuality(facets: readonly Facet[]): number {
    return Math.min(1, ...facets.map((facet) => this.quality(facet)));
  }

  /** The triangles of each patch, on all the vertices. */
  patches(): Map<number, Mesh> {
    const vertices = Float64Array.from(this.points.flat());
    const corners = new Map<number, number[]>();
    for (const { patch, corners: own } of new Set(this.stars.flat()))
      if (!corners.get(patch)?.push(...own)) corners.set(patch, [...own]);
    return new Map([...corners].map(([patch, all]) => [patch, { vertices, triangles: Uint32Array.from(all) }]));
  }

  private isBent(a: number, b: number): boolean {
    const facets = this.facetsAt(a, b);
    return facets.length === 2 && dot(this.normal(facets[0]), this.normal(facets[1])) < CREASE;
  }

  private doubleArea({ corners }: Facet): Vec3 {
    const [a, b, c] = corners.map((v) => this.points[v]);
    return cross(subtract(b, a), subtract(c, a));
  }
}

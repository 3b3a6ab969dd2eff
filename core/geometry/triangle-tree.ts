import { buildBoxTree, eachOverlap, MAX_DEPTH, squaredDistanceToBox, type BoxTree } from "./box-tree.js";
import { boundingDiscs, squaredDistanceToDisc } from "./discs.js";
import { corners, type Mesh } from "./mesh.js";
import { addScaled, normalize, scale, type Vec3 } from "./vector.js";

export interface SurfacePoint {
  readonly triangle: number;
  /** Barycentric, for the triangle's three corners. */
  readonly weights: Vec3;
  readonly position: Vec3;
  readonly distance: number;
}

/** A ray that passes this close to an edge, in barycentric terms, may be counted by both triangles or by neither. */
const EDGE_MARGIN = 1e-9;

/** Directions that no regular mesh is aligned with, to try in turn until a ray misses every edge. */
export const SKEW_DIRECTIONS: readonly Vec3[] = Array.from({ length: 8 }, (_, k) =>
  normalize([Math.cos(1 + 2.4 * k), Math.sin(1 + 2.4 * k), Math.cos(0.7 + 1.3 * k)]),
);

export function isOnEdge({ weights }: Pick<SurfacePoint, "weights">): boolean {
  return Math.min(...weights) < EDGE_MARGIN;
}

/** Spatial queries on a mesh, which must not change afterwards. */
export class TriangleTree {
  private readonly tree: BoxTree;
  private readonly triangleBoxes: Float64Array;
  /** For each slot of the tree, a corner and the two edges that leave it. */
  private readonly frames: Float64Array;
  private readonly stack = new Int32Array(MAX_DEPTH + 2);
  /** The weights of the second and third corner, from the latest test of a triangle. */
  private readonly uv = new Float64Array(2);
  /** The latest nearest triangle. Queries tend to follow each other closely, so it gives a tight first bound. */
  private slot = 0;
  /** Made once the queries have cost about as much as making them does. */
  private discs?: Float64Array;
  private visits = 0;

  constructor(readonly mesh: Mesh) {
    const { vertices, triangles } = mesh;
    const boxes = (this.triangleBoxes = new Float64Array(2 * triangles.length));
    for (let at = 0; at < triangles.length; at += 3) {
      for (let axis = 0; axis < 3; axis++) {
        const a = vertices[3 * triangles[at] + axis];
        const b = vertices[3 * triangles[at + 1] + axis];
        const c = vertices[3 * triangles[at + 2] + axis];
        boxes[2 * at + axis] = Math.min(a, b, c);
        boxes[2 * at + axis + 3] = Math.max(a, b, c);
      }
    }
    this.tree = buildBoxTree(boxes);
    const frames = (this.frames = new Float64Array(3 * triangles.length));
    this.tree.order.forEach((t, slot) => {
      for (let axis = 0; axis < 3; axis++) {
        const a = (frames[9 * slot + axis] = vertices[3 * triangles[3 * t] + axis]);
        frames[9 * slot + 3 + axis] = vertices[3 * triangles[3 * t + 1] + axis] - a;
        frames[9 * slot + 6 + axis] = vertices[3 * triangles[3 * t + 2] + axis] - a;
      }
    });
  }

  /** The distance to the mesh, or `limit` if that is less. A small limit makes the query much faster. */
  distance(x: number, y: number, z: number, limit = Infinity): number {
    const { stack, triangleBoxes } = this;
    const { boxes, first, count, order } = this.tree;
    if (!this.discs && this.visits > 10 * order.length) this.discs = boundingDiscs(this.tree, this.frames);
    const { discs } = this;
    let best = limit * limit;
    const latest = this.squaredDistance(this.slot, x, y, z);
    if (latest < best) best = latest;
    stack[0] = 0;
    for (let top = 1; top > 0;) {
      const node = stack[--top];
      const start = first[node];
      if (!discs) this.visits++;
      else if (squaredDistanceToDisc(discs, node, x, y, z) >= best) continue;
      if (count[node] < 0) {
        const left = squaredDistanceToBox(boxes, start, x, y, z);
        const right = squaredDistanceToBox(boxes, start + 1, x, y, z);
        if (left < best && left >= right) stack[top++] = start;
        if (right < best) stack[top++] = start + 1;
        if (left < best && left < right) stack[top++] = start;
      }
      for (let slot = start; slot < start + count[node]; slot++) {
        if (squaredDistanceToBox(triangleBoxes, order[slot], x, y, z) >= best) continue;
        const squared = this.squaredDistance(slot, x, y, z);
        if (!(squared < best)) continue;
        best = squared;
        this.slot = slot;
      }
    }
    return Math.sqrt(best);
  }

  nearest([x, y, z]: Vec3): SurfacePoint {
    const distance = this.distance(x, y, z);
    this.squaredDistance(this.slot, x, y, z);
    return this.surfacePoint(this.slot, distance);
  }

  /** The first triangle that a ray meets, from either side. `direction` is a unit vector. */
  ray(origin: Vec3, direction: Vec3): SurfacePoint | undefined {
    return this.hits(origin, direction)[0];
  }

  /** Every triangle that a ray meets, nearest first. A ray through an edge meets all of the edge's triangles. */
  hits(origin: Vec3, direction: Vec3): SurfacePoint[] {
    const { stack } = this;
    const { boxes, first, count } = this.tree;
    const found: SurfacePoint[] = [];
    stack[0] = 0;
    for (let top = 1; top > 0;) {
      const node = stack[--top];
      let enter = 0;
      let leave = Infinity;
      for (let axis = 0; axis < 3; axis++) {
        // A ray that runs in a face of the box gives NaN, which narrows nothing.
        const inverse = 1 / direction[axis];
        const near = (boxes[6 * node + axis + (inverse < 0 ? 3 : 0)] - origin[axis]) * inverse;
        const far = (boxes[6 * node + axis + (inverse < 0 ? 0 : 3)] - origin[axis]) * inverse;
        if (near > enter) enter = near;
        if (far < leave) leave = far;
      }
      if (enter > leave * (1 + EDGE_MARGIN)) continue;
      if (count[node] < 0) {
        stack[top++] = first[node];
        stack[top++] = first[node] + 1;
      }
      for (let slot = first[node]; slot < first[node] + count[node]; slot++) {
        const distance = this.distanceAlong(slot, origin, direction);
        if (distance >= 0) found.push(this.surfacePoint(slot, distance));
      }
    }
    return found.sort((a, b) => a.distance - b.distance);
  }

  /** Whether a point is inside a closed mesh, however it is wound. */
  contains(point: Vec3): boolean {
    let hits: SurfacePoint[] = [];
    for (const direction of SKEW_DIRECTIONS) {
      hits = this.hits(point, direction);
      if (!hits.some(isOnEdge)) break;
    }
    return hits.length % 2 === 1;
  }

  /** Visits each pair of triangles whose boxes touch, once, until `visit` returns true. */
  eachNearPair(visit: (a: number, b: number) => unknown): void {
    eachOverlap(this.tree, this.triangleBoxes, visit);
  }

  private surfacePoint(slot: number, distance: number): SurfacePoint {
    const triangle = this.tree.order[slot];
    const weights: Vec3 = [Math.max(0, 1 - this.uv[0] - this.uv[1]), this.uv[0], this.uv[1]];
    const [a, b, c] = corners(this.mesh, triangle);
    const position = addScaled(addScaled(scale(a, weights[0]), b, weights[1]), c, weights[2]);
    return { triangle, weights, position, distance };
  }

  /** Minimises |p − u·e − v·f|² over the triangle: in its plane if the foot is inside, and else along its edges. */
  private squaredDistance(slot: number, x: number, y: number, z: number): number {
    const { frames, uv } = this;
    let ee = 0;
    let ef = 0;
    let ff = 0;
    let pe = 0;
    let pf = 0;
    const at = 9 * slot;
    const px = x - frames[at];
    const py = y - frames[at + 1];
    const pz = z - frames[at + 2];
    for (let axis = 0; axis < 3; axis++) {
      const p = axis === 0 ? px : axis === 1 ? py : pz;
      const e = frames[at + 3 + axis];
      const f = frames[at + 6 + axis];
      ee += e * e;
      ef += e * f;
      ff += f * f;
      pe += p * e;
      pf += p * f;
    }
    const determinant = ee * ff - ef * ef;
    let u = (ff * pe - ef * pf) / determinant;
    let v = (ee * pf - ef * pe) / determinant;
    if (!(u >= 0 && v >= 0 && u + v <= 1)) {
      const s = clampedRatio(pe, ee);
      const t = clampedRatio(pf, ff);
      const w = clampedRatio(pf - pe + ee - ef, ee - 2 * ef + ff);
      const alongE = s * (s * ee - 2 * pe);
      const alongF = t * (t * ff - 2 * pf);
      const across = (1 - w) * ((1 - w) * ee + 2 * w * ef - 2 * pe) + w * (w * ff - 2 * pf);
      const least = Math.min(alongE, alongF, across);
      u = least === alongE ? s : least === alongF ? 0 : 1 - w;
      v = least === alongE ? 0 : least === alongF ? t : w;
    }
    uv[0] = u;
    uv[1] = v;
    const dx = px - u * frames[at + 3] - v * frames[at + 6];
    const dy = py - u * frames[at + 4] - v * frames[at + 7];
    const dz = pz - u * frames[at + 5] - v * frames[at + 8];
    return dx * dx + dy * dy + dz * dz;
  }

  /** Solves origin + distance · d = corner + u·e + v·f by Cramer's rule. Negative for a miss. */
  private distanceAlong(slot: number, origin: Vec3, d: Vec3): number {
    const { frames, uv } = this;
    const at = 9 * slot;
    let determinant = 0;
    let u = 0;
    let v = 0;
    let distance = 0;
    for (let i = 0; i < 3; i++) {
      const j = (i + 1) % 3;
      const k = (i + 2) % 3;
      const dCrossF = d[j] * frames[at + 6 + k] - d[k] * frames[at + 6 + j];
      const pCrossE =
        (origin[j] - frames[at + j]) * frames[at + 3 + k] - (origin[k] - frames[at + k]) * frames[at + 3 + j];
      determinant += frames[at + 3 + i] * dCrossF;
      u += (origin[i] - frames[at + i]) * dCrossF;
      v += d[i] * pCrossE;
      distance += frames[at + 6 + i] * pCrossE;
    }
    uv[0] = u /= determinant;
    uv[1] = v /= determinant;
    return u > -EDGE_MARGIN && v > -EDGE_MARGIN && u + v < 1 + EDGE_MARGIN ? distance / determinant : -1;
  }
}

function clampedRatio(numerator: number, denominator: number): number {
  return numerator <= 0 ? 0 : numerator >= denominator ? 1 : numerator / denominator;
}

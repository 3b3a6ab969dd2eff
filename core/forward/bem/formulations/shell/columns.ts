// Coordinates in a shell. A point (u, v) of an inner triangle is the foot of a straight column, which ends wherever it
// meets the outer side, and s runs along it from 0 to 1. So both sides keep their own triangles exactly.
import { meshEdges, sidesOf, triangleOf, type Edges } from "../../../../geometry/edges.js";
import { areaVector, corners, type Mesh } from "../../../../geometry/mesh.js";
import { TriangleTree } from "../../../../geometry/triangle-tree.js";
import { addScaled, cross, dot, norm, normalize, scale, subtract, type Vec3 } from "../../../../geometry/vector.js";
import { crossingDirections } from "./directions.js";

/** Where a column meets one side. */
export interface End {
  readonly triangle: number;
  readonly position: Vec3;
  /** The derivatives of the position by u and by v. */
  readonly tangents: readonly [Vec3, Vec3];
  /** The values of the triangle's three hats, then their derivatives by u and by v. */
  readonly hats: readonly [Vec3, Vec3, Vec3];
}

export interface Column {
  readonly foot: End;
  readonly top: End;
}

/** Columns along each edge of the smaller of two triangles that face each other, and at most along any. */
const COLUMNS_PER_EDGE = 3;
const MOST_COLUMNS_PER_EDGE = 40;
const NEWTON_STEPS = 6;
const LONGEST_WALK = 100;

/** A linear function on a triangle: its value at the first corner, and its derivatives by u and v. */
function linear([a, b, c]: readonly Vec3[]): [Vec3, Vec3, Vec3] {
  return [a, subtract(b, a), subtract(c, a)];
}

function valueAt([start, byU, byV]: readonly Vec3[], u: number, v: number): Vec3 {
  return addScaled(addScaled(start, byU, u), byV, v);
}

/** The coefficients of a vector in the basis a, b, c. */
function coordinatesIn(a: Vec3, b: Vec3, c: Vec3): (vector: Vec3) => Vec3 {
  const [first, second, third] = [cross(b, c), cross(c, a), cross(a, b)];
  const volume = dot(a, first);
  return (vector) => [dot(vector, first) / volume, dot(vector, second) / volume, dot(vector, third) / volume];
}

/** The centroids (u, v) of the n² equal parts of a triangle. */
export function evenPoints(n: number): [number, number][] {
  const points: [number, number][] = [];
  for (let i = 0; i < n; i++) {
    for (let j = 0; i + j < n; j++) {
      points.push([(i + 1 / 3) / n, (j + 1 / 3) / n]);
      if (i + j < n - 1) points.push([(i + 2 / 3) / n, (j + 2 / 3) / n]);
    }
  }
  return points;
}

export class Columns {
  private readonly edges: Edges;
  private readonly outerTree: TriangleTree;
  private readonly directions: readonly Vec3[];
  private innerTree?: TriangleTree;

  constructor(
    readonly inner: Mesh,
    readonly outer: Mesh,
  ) {
    this.edges = meshEdges(inner);
    this.outerTree = new TriangleTree(outer);
    this.directions = crossingDirections(inner, this.edges, this.outerTree);
  }

  /** Evenly spread over an inner triangle, and enough to sample each outer triangle above it. */
  over(triangle: number): Column[] {
    const spread = (n: number): Column[] => evenPoints(n).map(([u, v]) => this.at(triangle, u, v));
    const few = spread(COLUMNS_PER_EDGE);
    const smallest = Math.min(...few.map(({ top }) => norm(areaVector(this.outer, top.triangle))));
    const covered = few.reduce((sum, { top }) => sum + norm(cross(...top.tangents)) / (2 * few.length), 0);
    const n = Math.min(MOST_COLUMNS_PER_EDGE, Math.round(COLUMNS_PER_EDGE * Math.sqrt(covered / smallest)));
    return n > COLUMNS_PER_EDGE ? spread(n) : few;
  }

  /** The column through a point of the shell, and s there. It walks from the nearest inner triangle. */
  through(point: Vec3): { column: Column; s: number } {
    let { triangle } = (this.innerTree ??= new TriangleTree(this.inner)).nearest(point);
    let best = { triangle, weights: [1, 0, 0], least: -Infinity };
    for (let step = 0; step < LONGEST_WALK && best.least < 0; step++) {
      const weights = this.footWeights(triangle, point);
      const least = Math.min(...weights);
      if (least > best.least) best = { triangle, weights, least };
      const opposite = 3 * triangle + ((Math.max(0, weights.indexOf(least)) + 1) % 3);
      const across = sidesOf(this.edges, this.edges.edgeOf[opposite]).find((side) => side !== opposite);
      if (across === undefined) break;
      triangle = triangleOf(across);
    }
    const [w, u, v] = best.weights.map((weight) => Math.max(0, weight));
    const column = this.at(best.triangle, u / (w + u + v), v / (w + u + v));
    const span = subtract(column.top.position, column.foot.position);
    return { column, s: Math.min(1, Math.max(0, dot(subtract(point, column.foot.position), span) / dot(span, span))) };
  }

  private linesOf(triangle: number): { base: [Vec3, Vec3, Vec3]; lines: [Vec3, Vec3, Vec3] } {
    const lines = linear([0, 1, 2].map((k) => this.directions[this.inner.triangles[3 * triangle + k]]));
    return { base: linear(corners(this.inner, triangle)), lines };
  }

  private footWeights(triangle: number, point: Vec3): number[] {
    const { base, lines } = this.linesOf(triangle);
    let [u, v, height] = [1 / 3, 1 / 3, 0];
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const direction = valueAt(lines, u, v);
      const solve = coordinatesIn(
        addScaled(base[1], lines[1], height),
        addScaled(base[2], lines[2], height),
        direction,
      );
      const change = solve(subtract(point, addScaled(valueAt(base, u, v), direction, height)));
      [u, v, height] = [u + change[0], v + change[1], height + change[2]];
    }
    return [1 - u - v, u, v];
  }

  private at(triangle: number, u: number, v: number): Column {
    const { base, lines } = this.linesOf(triangle);
    const [position, direction] = [valueAt(base, u, v), valueAt(lines, u, v)];
    const { outerTree } = this;
    const unit = normalize(direction);
    // Beside an opening a column may just miss the outer side. It then ends in the plane of the nearest triangle.
    const hit =
      outerTree.ray(position, unit) ?? outerTree.nearest(addScaled(position, unit, outerTree.distance(...position)));
    const facet = linear(corners(this.outer, hit.triangle));
    const solve = coordinatesIn(facet[1], facet[2], scale(direction, -1));
    const [a, b, height] = solve(subtract(position, facet[0]));
    const [byU, byV] = [1, 2].map((k) => solve(addScaled(base[k], lines[k], height)));
    const tangent = ([da, db]: Vec3): Vec3 => addScaled(scale(facet[1], da), facet[2], db);
    const slopes = ([da, db]: Vec3): Vec3 => [-da - db, da, db];
    return {
      foot: { triangle, position, tangents: [base[1], base[2]], hats: [[1 - u - v, u, v], [-1, 1, 0], [-1, 0, 1]] }, // prettier-ignore
      top: {
        triangle: hit.triangle,
        position: valueAt(facet, a, b),
        tangents: [tangent(byU), tangent(byV)],
        hats: [[1 - a - b, a, b], slopes(byU), slopes(byV)],
      },
    };
  }
}

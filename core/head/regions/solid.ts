// A head while one of its tissues is being cut into regions, which are numbered as further tissues.
import type { Mesh } from "../../geometry/mesh.js";
import type { Vec3 } from "../../geometry/vector.js";

export interface SolidFacet {
  /** Wound so that the normal points from `inside` to `outside`. */
  readonly corners: readonly number[];
  readonly inside: number;
  readonly outside: number;
  /** The head's surface that it is a part of. A wall between two regions has none. */
  readonly surface?: number;
}

export interface Solid {
  readonly points: readonly Vec3[];
  readonly facets: readonly SolidFacet[];
}

export function borders({ inside, outside }: SolidFacet, region: number): boolean {
  return inside === region || outside === region;
}

/** A facet's corners, wound so that its normal leaves the region. */
export function outward({ corners, inside }: SolidFacet, region: number): readonly number[] {
  return inside === region ? corners : corners.toReversed();
}

/** One number for an edge from a to b. */
export function edgeKey(a: number, b: number): number {
  return a * 2 ** 26 + b;
}

export function edgesOf([a, b, c]: readonly number[]): [number, number][] {
  return [
    [a, b],
    [b, c],
    [c, a],
  ];
}

/** With only the points that the triangles use. */
export function meshOf(points: readonly Vec3[], triangles: readonly (readonly number[])[]): Mesh {
  const numbers = new Map<number, number>();
  const corners = triangles.flat().map((point) => numbers.get(point) ?? numbers.set(point, numbers.size).size - 1);
  return {
    vertices: Float64Array.from([...numbers.keys()].flatMap((point) => points[point])),
    triangles: Uint32Array.from(corners),
  };
}

/** A potential for each vertex and a current for each triangle, as if none bordered air. */
export function unknownsIn({ points, facets }: Solid): number {
  const isUsed = new Uint8Array(points.length);
  for (const { corners } of facets) for (const point of corners) isUsed[point] = 1;
  return facets.length + isUsed.reduce((sum, used) => sum + used, 0);
}

// The pieces that integrals run over, in one medium's coordinates and in the layout of `native-wasm/assembly/panel.ts`.
import { applyAffine, transformPoints, type Affine } from "../../../geometry/affine.js";
import { areaVector, centroid, corners, triangleCount, type Mesh } from "../../../geometry/mesh.js";
import { add, addScaled, cross, distance, normalize, scale, subtract, type Vec3 } from "../../../geometry/vector.js";
import { sharedFloats } from "../../../parallel/shared-memory.js";

export const TRIANGLE = 0;
export const POINT = 1;
export const TUBE = 2;

export const RECORD_FLOATS = 16;
export const SHAPE_FLOATS = 9;
export const CENTRE = 12;
export const NEAR_RADIUS_SQUARED = 15;

export interface Panels {
  readonly kind: typeof TRIANGLE | typeof POINT | typeof TUBE;
  readonly count: number;
  readonly records: Float32Array;
  readonly shapes: Float32Array;
}

export interface Quadrature {
  /** Panels are near, and integrated with care, within this many times the larger one's radius. */
  readonly nearField: number;
  /** Near a triangle's edges, the outer triangle is cut into pieces this many times smaller than their width. */
  readonly fineness: number;
}

export const QUADRATURES = {
  standard: { nearField: 4, fineness: 1 },
  tight: { nearField: 8, fineness: 4 },
} as const satisfies Record<string, Quadrature>;

function emptyPanels(kind: Panels["kind"], count: number): Panels {
  return { kind, count, records: sharedFloats(RECORD_FLOATS * count), shapes: sharedFloats(SHAPE_FLOATS * count) };
}

function setRecord(
  { records }: Panels,
  index: number,
  points: readonly Vec3[],
  normal: Vec3,
  centre: Vec3,
  nearFieldRadius: number,
): void {
  const at = RECORD_FLOATS * index;
  for (let axis = 0; axis < 3; axis++) {
    for (let k = 0; k < 3; k++) records[at + 3 * k + axis] = points[k][axis];
    records[at + 9 + axis] = normal[axis];
    records[at + CENTRE + axis] = centre[axis];
  }
  records[at + NEAR_RADIUS_SQUARED] = nearFieldRadius * nearFieldRadius;
}

/** `mesh` is in the medium's coordinates already. The three points lie halfway from the centroid to the corners. */
export function trianglePanels(mesh: Mesh, quadrature: Quadrature): Panels {
  const panels = emptyPanels(TRIANGLE, triangleCount(mesh));
  for (let t = 0; t < panels.count; t++) {
    const centre = centroid(mesh, t);
    const ends = corners(mesh, t);
    const radius = Math.max(distance(ends[0], centre), distance(ends[1], centre), distance(ends[2], centre));
    const points = ends.map((corner) => scale(add(corner, centre), 0.5));
    setRecord(panels, t, points, normalize(areaVector(mesh, t)), centre, quadrature.nearField * radius);
    ends.forEach((corner, k) => panels.shapes.set(corner, SHAPE_FLOATS * t + 3 * k));
  }
  return panels;
}

export function pointPanels(points: ArrayLike<number>, map: Affine): Panels {
  const mapped = transformPoints(map, points);
  const panels = emptyPanels(POINT, mapped.length / 3);
  for (let i = 0; i < panels.count; i++) {
    const point: Vec3 = [mapped[3 * i], mapped[3 * i + 1], mapped[3 * i + 2]];
    setRecord(panels, i, [point, point, point], [0, 0, 0], point, 0);
    panels.shapes.set(point, SHAPE_FLOATS * i);
  }
  return panels;
}

export interface Tube {
  readonly from: Vec3;
  readonly to: Vec3;
  readonly radius: number;
}

/** The map keeps volumes, so a tube keeps its own; its section is taken to stay round. */
export function tubePanels(tubes: readonly Tube[], map: Affine, quadrature: Quadrature): Panels {
  const panels = emptyPanels(TUBE, tubes.length);
  tubes.forEach((tube, i) => {
    const [from, to] = [applyAffine(map, tube.from), applyAffine(map, tube.to)];
    const length = distance(from, to);
    const radius = tube.radius * Math.sqrt(distance(tube.from, tube.to) / length);
    const [centre, axis] = [scale(add(from, to), 0.5), normalize(subtract(to, from))];
    // Three points with the tube's quadrupole: on the axis of a long tube, and around that of a short one.
    const excess = length ** 2 / 12 - radius ** 2 / 4;
    const across = normalize(cross(axis, Math.abs(axis[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]));
    const points = [-1, 0, 1].map((k) => {
      if (excess >= 0) return addScaled(centre, axis, k * Math.sqrt(1.5 * excess));
      const direction = addScaled(
        scale(across, Math.cos((k * 2 * Math.PI) / 3)),
        cross(axis, across),
        Math.sin((k * 2 * Math.PI) / 3),
      );
      return addScaled(centre, direction, Math.sqrt(-2 * excess));
    });
    setRecord(panels, i, points, axis, centre, quadrature.nearField * Math.hypot(0.35 * length, radius));
    panels.shapes.set([...centre, ...axis, length, radius], SHAPE_FLOATS * i);
  });
  return panels;
}

/** A copy of some panels' records or shapes. */
export function gatherPanels(
  from: Float32Array,
  floatsEach: number,
  indices: ArrayLike<number>,
  to: Float32Array,
): void {
  for (let k = 0; k < indices.length; k++) {
    for (let f = 0, at = floatsEach * indices[k]; f < floatsEach; f++) to[floatsEach * k + f] = from[at + f];
  }
}

// Linear collocation: a potential that is linear on each triangle, and equations that hold at the vertices.
import type { Affine } from "../../../geometry/affine.js";
import { nextSide, triangleOf } from "../../../geometry/edges.js";
import { corners, vertexCount, type Mesh } from "../../../geometry/mesh.js";
import { vertexNormals } from "../../../geometry/normals.js";
import { addScaled, cross, distance, dot, norm, pointAt, subtract, type Vec3 } from "../../../geometry/vector.js";
import { withoutUnusedVertices } from "../../../geometry/weld.js";
import { bucketed } from "../../../math/groups.js";
import { pointPanels, type Panels, type Quadrature } from "../integrals/panels.js";
import { chargeSpace, type Space } from "../space.js";
import { hatDipoles, mapSurface, type MappedSurface } from "../surface-spaces.js";
import type { SystemBuilder } from "../system.js";

/** D jumps at a vertex, so it is taken this share of an edge inside, and what the vertex's own fan adds is replaced. */
const DEPTH = 1e-3;

/** One potential on one closed surface. */
export interface Nodal {
  /** The unknown of each corner of each triangle. */
  readonly unknownAt: Uint32Array;
  readonly unknowns: readonly number[];
  readonly hats: Space;
  readonly samples: Space;
}

/** As a share of 4π, and positive from behind (Van Oosterom and Strackee, IEEE Trans. Biomed. Eng. 30, 1983). */
function solidAngle(ends: readonly Vec3[], point: Vec3): number {
  const [a, b, c] = ends.map((end) => subtract(end, point));
  const cosine = norm(a) * norm(b) * norm(c) + dot(a, b) * norm(c) + dot(b, c) * norm(a) + dot(c, a) * norm(b);
  return Math.atan2(dot(a, cross(b, c)), cosine) / (2 * Math.PI);
}

export class CollocatedSurface {
  private readonly mesh: Mesh;
  private readonly mapped: MappedSurface;
  private readonly points: Panels;
  /** What must be added to the computed D at a vertex, for the potential at another or at itself. */
  readonly corrections: { vertex: number; other: number; value: number }[] = [];

  constructor(surface: Mesh, map: Affine, quadrature: Quadrature) {
    const mesh = (this.mesh = withoutUnusedVertices(surface));
    const { vertices, triangles } = mesh;
    const normals = vertexNormals(mesh);
    const { starts, items } = bucketed(triangles, vertexCount(mesh));
    const points = new Float64Array(vertices.length);
    for (let vertex = 0; vertex < vertexCount(mesh); vertex++) {
      const fan = Array.from(items.subarray(starts[vertex], starts[vertex + 1]));
      const neighbours = fan.map((corner) => triangles[nextSide(corner)]);
      const at = pointAt(vertices, vertex);
      const edge = neighbours.reduce((sum, other) => sum + distance(at, pointAt(vertices, other)), 0) / fan.length;
      const point = addScaled(at, pointAt(normals, vertex), -DEPTH * edge);
      points.set(point, 3 * vertex);
      // A smooth surface fills half of all directions. What the facets miss of that goes half to the vertex, and half
      // to its neighbours, as in MNE.
      const covered = fan.reduce((sum, corner) => sum + solidAngle(corners(mesh, triangleOf(corner)), point), 0);
      const missing = Math.sign(covered) / 2 - covered;
      this.corrections.push({ vertex, other: vertex, value: covered + missing / 2 });
      for (const other of neighbours) this.corrections.push({ vertex, other, value: missing / (2 * fan.length) });
    }
    this.mapped = mapSurface(mesh, map, quadrature);
    this.points = pointPanels(points, map);
  }

  /** Adds an unknown for each vertex. Potentials on one surface share their integrals. */
  addPotential(builder: SystemBuilder): Nodal {
    const { mesh } = this;
    const unknowns = Array.from({ length: vertexCount(mesh) }, (_, v) => builder.addUnknown(pointAt(mesh.vertices, v)));
    const unknownAt = mesh.triangles.map((vertex) => unknowns[vertex]);
    const charges = unknowns.map((unknown, panel) => ({ unknown, panel, value: 1 }));
    return {
      unknownAt,
      unknowns,
      hats: hatDipoles(this.mapped, unknownAt),
      samples: chargeSpace(this.points, charges),
    };
  }
}

// Functions on the dual mesh (Buffa and Christiansen, Math. Comp. 76, 2007). Both kinds live on the barycentric mesh,
// whose six small triangles to a triangle each have a vertex, an edge's midpoint and the centroid as corners.
import { meshEdges, nextSide, sidesOf, triangleOf, type Edges } from "../../../geometry/edges.js";
import { areaVector, centroid, triangleCount, vertexCount, type Mesh } from "../../../geometry/mesh.js";
import { add, addScaled, cross, norm, pointAt, scale, subtract, type Vec3 } from "../../../geometry/vector.js";
import { bucketed } from "../../../math/groups.js";

/** x, y, z, three weights and a core radius: one point for each small triangle under a function. */
export type Cloud = number[];

/** The mean of 1/r over a small triangle, in units of 1/√area. */
const SELF_POTENTIAL = 2.9;

export class DualMesh {
  readonly edges: Edges;
  readonly areas: Float64Array;
  private readonly fans: { starts: Int32Array; items: Int32Array };

  constructor(readonly mesh: Mesh) {
    this.edges = meshEdges(mesh);
    this.fans = bucketed(mesh.triangles, vertexCount(mesh));
    this.areas = new Float64Array(triangleCount(mesh)).map((_, t) => norm(areaVector(mesh, t)));
  }

  /** The corners, as 3 · triangle + k, at a vertex. */
  cornersAt(vertex: number): Int32Array {
    return this.fans.items.subarray(this.fans.starts[vertex], this.fans.starts[vertex + 1]);
  }

  /** The dual linear function of a triangle is 1 at its centroid, and shares 1 with the others at each edge and vertex. */
  atVertex(vertex: number): number {
    return 1 / (this.fans.starts[vertex + 1] - this.fans.starts[vertex]);
  }

  /** Its value at the midpoint of any triangle's side. */
  atSide(triangle: number, side: number): number {
    const sides = sidesOf(this.edges, this.edges.edgeOf[side]);
    return sides.some((other) => triangleOf(other) === triangle) ? 1 / sides.length : 0;
  }

  /** Visits the small triangles under a triangle's dual linear function, with its values at their three corners. */
  underLinear(triangle: number, visit: (corner: number, leading: boolean, values: Vec3) => void): void {
    for (const vertex of this.mesh.triangles.subarray(3 * triangle, 3 * triangle + 3)) {
      for (const corner of this.cornersAt(vertex)) {
        const atCentroid = triangleOf(corner) === triangle ? 1 : 0;
        visit(corner, true, [this.atVertex(vertex), this.atSide(triangle, corner), atCentroid]);
        visit(corner, false, [this.atVertex(vertex), this.atSide(triangle, nextSide(nextSide(corner))), atCentroid]);
      }
    }
  }

  /** Vertex, midpoint and centroid. The `leading` one of a corner's two is wound like its triangle, the other against. */
  smallTriangle(corner: number, leading: boolean): [Vec3, Vec3, Vec3] {
    const { vertices, triangles } = this.mesh;
    const vertex = pointAt(vertices, triangles[corner]);
    const neighbour = pointAt(vertices, triangles[leading ? nextSide(corner) : nextSide(nextSide(corner))]);
    return [vertex, scale(add(vertex, neighbour), 0.5), centroid(this.mesh, triangleOf(corner))];
  }

  /** The charges of the function that is 1 on a vertex's dual cell. */
  cellCloud(vertex: number): Cloud {
    const cloud: Cloud = [];
    for (const corner of this.cornersAt(vertex)) {
      for (const leading of [true, false])
        this.addPoint(cloud, corner, this.smallTriangle(corner, leading), [this.areas[triangleOf(corner)] / 6, 0, 0]);
    }
    return cloud;
  }

  /** The surface curls of a triangle's dual linear function, and its dipole moment. */
  linearCloud(triangle: number): { cloud: Cloud; moment: Vec3 } {
    const cloud: Cloud = [];
    let moment: Vec3 = [0, 0, 0];
    this.underLinear(triangle, (corner, leading, values) => {
      const points = this.smallTriangle(corner, leading);
      const [a, b, c] = points;
      const half = leading ? 0.5 : -0.5;
      const curl = addScaled(
        addScaled(scale(subtract(b, c), half * values[0]), subtract(c, a), half * values[1]),
        subtract(a, b),
        half * values[2],
      );
      this.addPoint(cloud, corner, points, curl);
      moment = addScaled(
        moment,
        cross(subtract(b, a), subtract(c, a)),
        (half * (values[0] + values[1] + values[2])) / 3,
      );
    });
    return { cloud, moment };
  }

  private addPoint(cloud: Cloud, corner: number, [a, b, c]: readonly Vec3[], weight: Vec3): void {
    const core = Math.sqrt(this.areas[triangleOf(corner)] / 6) / SELF_POTENTIAL;
    cloud.push(
      (a[0] + b[0] + c[0]) / 3,
      (a[1] + b[1] + c[1]) / 3,
      (a[2] + b[2] + c[2]) / 3,
      weight[0],
      weight[1],
      weight[2],
      core,
    );
  }
}

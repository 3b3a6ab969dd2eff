// One block of the preconditioner: the operator of the opposite order, on the dual mesh of one surface.
// S with dual constants stands against the potentials' N, and N with dual linears against the currents' S.
// Neighbouring functions are integrated over the barycentric mesh, and all others as one point each.
import { triangleOf } from "../../../geometry/edges.js";
import { centroid, triangleCount, vertexCount, type Mesh } from "../../../geometry/mesh.js";
import { addScaled, cross, dot, norm, pointAt, subtract, type Vec3 } from "../../../geometry/vector.js";
import { SparseRows, symmetrized, type Sparse } from "../../../linalg/sparse.js";
import { sharedFloats } from "../../../parallel/shared-memory.js";
import type { Thread } from "../../../parallel/thread.js";
import { DualMesh, type Cloud } from "./dual-functions.js";

export interface DualOperator {
  readonly dipoles: boolean;
  /** Each function's place and its moment, of which a charge has one component. */
  readonly points: Float32Array;
  readonly moments: Float32Array;
  /** These entries stand in place of the one-point ones. */
  readonly near: Sparse;
  /** ⟨primal function i, dual function j⟩ */
  readonly gram: Sparse;
  /** N only. The rank-one term w·wᵀ makes up for its zero on constants, and its rows should sum to `rowSums`. */
  readonly rankOne?: Float32Array;
  readonly rowSums?: Float32Array;
}

/** Integrates each function with its neighbours. The matrix is symmetric, so half of them are enough. */
function integrateNeighbours(
  { kernels, scratch }: Thread,
  count: number,
  cloudOf: (index: number) => Cloud,
  neighboursOf: (index: number) => Iterable<number>,
): Sparse {
  return scratch.scope(() => {
    const clouds = Array.from({ length: count }, (_, index) => {
      const cloud = cloudOf(index);
      const [points, groups] = [cloud.length / 7, Math.ceil(cloud.length / 28)];
      const pointer = scratch.reserve(28 * groups);
      const heap = scratch.floats;
      for (let k = 0; k < 4 * groups; k++) {
        // Spare lanes repeat the first point with no weight.
        for (let field = 0; field < 7; field++) {
          const value = k < points ? cloud[7 * k + field] : field >= 3 && field < 6 ? 0 : cloud[field];
          heap[pointer / 4 + 7 * (k & ~3) + 4 * field + (k & 3)] = value;
        }
      }
      return { pointer, groups };
    });
    const lower = new SparseRows(count);
    clouds.forEach((own, i) => {
      for (const j of neighboursOf(i)) {
        if (j <= i)
          lower.add(
            j,
            (j < i ? 2 : 1) * kernels.cloudIntegral(own.pointer, own.groups, clouds[j].pointer, clouds[j].groups),
          );
      }
      lower.endRow();
    });
    return symmetrized(lower.finish());
  });
}

export function dualSingleLayer(thread: Thread, mesh: Mesh): DualOperator {
  const dual = new DualMesh(mesh);
  const count = vertexCount(mesh);
  const moments = sharedFloats(3 * count);
  const gram = new SparseRows(count);
  for (let vertex = 0; vertex < count; vertex++) {
    for (const corner of dual.cornersAt(vertex)) {
      const triangle = triangleOf(corner);
      moments[3 * vertex] += dual.areas[triangle] / 3;
      for (let k = 3 * triangle; k < 3 * triangle + 3; k++)
        gram.add(mesh.triangles[k], (dual.areas[triangle] * (k === corner ? 22 : 7)) / 108);
    }
    gram.endRow();
  }
  const masses = gram.finish();
  const near = integrateNeighbours(
    thread,
    count,
    (vertex) => dual.cellCloud(vertex),
    (vertex) => masses.columns.subarray(masses.starts[vertex], masses.starts[vertex + 1]),
  );
  return { dipoles: false, points: sharedFloats(mesh.vertices), moments, near, gram: masses };
}

/** N·1 on an open patch is the field of a unit current around its rim. On a closed surface it is zero. */
function rimField(rim: readonly [Vec3, Vec3][], point: Vec3): Vec3 {
  let field: Vec3 = [0, 0, 0];
  for (const [from, to] of rim) {
    const [a, b] = [subtract(from, point), subtract(to, point)];
    const product = norm(a) * norm(b);
    field = addScaled(field, cross(a, b), (norm(a) + norm(b)) / (4 * Math.PI * product * (product + dot(a, b))));
  }
  return field;
}

function rimOf({ edges, mesh }: DualMesh): [Vec3, Vec3][] {
  const rim: [Vec3, Vec3][] = [];
  mesh.triangles.forEach((vertex, side) => {
    const edge = edges.edgeOf[side];
    const other = edges.ends[2 * edge] + edges.ends[2 * edge + 1] - vertex;
    if (edges.start[edge + 1] - edges.start[edge] === 1)
      rim.push([pointAt(mesh.vertices, vertex), pointAt(mesh.vertices, other)]);
  });
  return rim;
}

export function dualHypersingular(thread: Thread, mesh: Mesh): DualOperator {
  const dual = new DualMesh(mesh);
  const count = triangleCount(mesh);
  const [points, moments] = [sharedFloats(3 * count), sharedFloats(3 * count)];
  // The primal functions are unit currents, so an entry is the dual function's mean over a triangle.
  const gram = new SparseRows(count);
  for (let t = 0; t < count; t++) {
    points.set(centroid(mesh, t), 3 * t);
    gram.add(t, 1 / 3);
    for (let side = 3 * t; side < 3 * t + 3; side++) {
      const vertex = mesh.triangles[side];
      for (const corner of dual.cornersAt(vertex))
        gram.add(triangleOf(corner), (dual.atVertex(vertex) + dual.atSide(triangleOf(corner), side)) / 9);
    }
    gram.endRow();
  }
  const means = gram.finish();
  const cloudOf = (t: number): Cloud => {
    const { cloud, moment } = dual.linearCloud(t);
    moments.set(moment, 3 * t);
    return cloud;
  };
  const near = integrateNeighbours(thread, count, cloudOf, (t) =>
    means.columns.subarray(means.starts[t], means.starts[t + 1]),
  );
  // On a sphere S·1 = R, so constants get the eigenvalue 1/(4R) that the Calderón identity asks for.
  const area = dual.areas.reduce((sum, value) => sum + value);
  const rankOne = sharedFloats(
    dual.areas.map((value) => value / Math.sqrt(4 * Math.sqrt(area / (4 * Math.PI)) * area)),
  );
  const total = rankOne.reduce((sum, value) => sum + value);
  const rim = rimOf(dual);
  const rowSums = rankOne.map(
    (weight, t) => weight * total + Math.abs(dot(pointAt(moments, t), rimField(rim, pointAt(points, t)))),
  );
  return { dipoles: true, points, moments, near, gram: means, rankOne, rowSums };
}

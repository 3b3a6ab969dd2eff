// Dual linear functions (section 2.4.1 of Pillain's thesis) as dipole layers on the barycentric mesh. There is one for
// each triangle. They are continuous over all the patches of a head, and so on the closed boundary of every tissue.
import type { Affine } from "../../../geometry/affine.js";
import { nextSide, triangleOf } from "../../../geometry/edges.js";
import { corners, triangleCount, type Mesh } from "../../../geometry/mesh.js";
import { add, scale, type Vec3 } from "../../../geometry/vector.js";
import { maximum } from "../../../math/statistics.js";
import { headMesh, type Head } from "../../../model/head.js";
import { DualMesh } from "../calderon/dual-functions.js";
import { trianglePanels, type Quadrature } from "../integrals/panels.js";
import { dipoleSpace, type Piece, type Space } from "../space.js";
import { mapSurface, surfaceMesh, type MappedSurface } from "../surface-spaces.js";

/**
 * Moves the vertices, by three units of single precision at most, so that midpoints and centroids are exact in it.
 * Otherwise a small triangle would lie just off its parent's plane, and see a solid angle of ±2π in place of 0.
 */
function exactlyDivisible({ vertices, triangles }: Mesh): Mesh {
  const step = 6 * 2 ** (Math.ceil(Math.log2(1.001 * maximum(vertices.map(Math.abs)))) - 24);
  return { vertices: vertices.map((value) => step * Math.round(value / step)), triangles };
}

/** Two small triangles at each corner, wound like their parent. Each starts with the long edge, corner to centroid. */
function barycentric(mesh: Mesh): Mesh {
  const vertices = new Float64Array(18 * mesh.triangles.length);
  for (let t = 0; t < triangleCount(mesh); t++) {
    const ends = corners(mesh, t);
    const centre = scale(add(add(ends[0], ends[1]), ends[2]), 1 / 3);
    ends.forEach((end, k) => {
      const [ahead, behind] = [1, 2].map((turn) => scale(add(end, ends[(k + turn) % 3]), 0.5));
      [centre, end, ahead, end, centre, behind].forEach((point, i) => vertices.set(point, 18 * (3 * t + k) + 3 * i));
    });
  }
  return { vertices, triangles: new Uint32Array(vertices.length / 3).map((_, i) => i) };
}

export class DualDipoles {
  /** For each surface, the parts of the functions on its small triangles. */
  private readonly pieces: Piece<Vec3>[][];

  /** `firsts` has, for each surface, the unknown of its first triangle's function. */
  constructor(
    private readonly head: Head,
    firsts: readonly number[],
    private readonly quadrature: Quadrature,
  ) {
    const dual = new DualMesh(headMesh(head));
    const unknowns = head.surfaces.flatMap(({ triangles }, surface) =>
      Array.from({ length: triangles.length / 3 }, (_, t) => firsts[surface] + t),
    );
    let corner = 0;
    this.pieces = head.surfaces.map(({ triangles }) => {
      const pieces: Piece<Vec3>[] = [];
      for (let k = 0; k < triangles.length; k++, corner++) {
        const atVertex = dual.atVertex(triangles[k]);
        for (const other of dual.cornersAt(triangles[k])) {
          const owner = triangleOf(other);
          const [unknown, atCentre] = [unknowns[owner], other === corner ? 1 : 0];
          const [ahead, behind] = [dual.atSide(owner, corner), dual.atSide(owner, nextSide(nextSide(corner)))];
          pieces.push({ unknown, panel: 2 * k, value: [atCentre, atVertex, ahead] });
          pieces.push({ unknown, panel: 2 * k + 1, value: [atVertex, atCentre, behind] });
        }
      }
      return pieces;
    });
  }

  /** The functions on a surface as one medium sees them, and the surface that their small triangles lie in. */
  on(surface: number, map: Affine): { mapped: MappedSurface; dipoles: Space } {
    const { head, quadrature } = this;
    const mapped = mapSurface(surfaceMesh(head, surface), map, quadrature, exactlyDivisible);
    const small = barycentric(mapped.mesh);
    return { mapped, dipoles: dipoleSpace(trianglePanels(small, quadrature), small, this.pieces[surface]) };
  }

  /** Visits the terms that sum to the mean of each function over each of a surface's triangles. */
  eachMean(surface: number, visit: (triangle: number, unknown: number, term: number) => void): void {
    for (const { panel, unknown, value } of this.pieces[surface])
      visit(Math.floor(panel / 6), unknown, (value[0] + value[1] + value[2]) / 18);
  }
}

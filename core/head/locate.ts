import { extent } from "../geometry/bounds.js";
import { areaVector, type Mesh } from "../geometry/mesh.js";
import { isOnEdge, SKEW_DIRECTIONS, TriangleTree, type SurfacePoint } from "../geometry/triangle-tree.js";
import { dot, subtract, type Vec3 } from "../geometry/vector.js";
import { withoutUnusedVertices } from "../geometry/weld.js";
import { headMesh, OUTSIDE, type Head, type HeadMesh, type Surface } from "../model/head.js";

/** Answers where in a head a point is. */
export class Locator {
  readonly mesh: HeadMesh;
  readonly tree: TriangleTree;
  /** The head's longest side. */
  readonly size: number;

  constructor(private readonly head: Head) {
    this.mesh = headMesh(head);
    this.tree = new TriangleTree(this.mesh);
    this.size = extent(head.vertices);
  }

  surfaceOf(triangle: number): Surface {
    return this.head.surfaces[this.mesh.surfaceOf[triangle]];
  }

  /** The index of the tissue at a point. A caller that knows the nearest point of the surfaces may save a ray with it. */
  tissueAt(point: Vec3, nearest?: SurfacePoint): number {
    if (nearest && !isOnEdge(nearest)) return this.tissueBefore(nearest.triangle, subtract(nearest.position, point));
    let tissue = OUTSIDE;
    for (const direction of SKEW_DIRECTIONS) {
      const hit = this.tree.ray(point, direction);
      tissue = hit ? this.tissueBefore(hit.triangle, direction) : OUTSIDE;
      if (!hit || !isOnEdge(hit)) break;
    }
    return tissue;
  }

  private tissueBefore(triangle: number, direction: Vec3): number {
    const { inside, outside } = this.surfaceOf(triangle);
    return dot(areaVector(this.mesh, triangle), direction) > 0 ? inside : outside;
  }
}

const locators = new WeakMap<Head, Locator>();

/** Built once for each head. */
export function locatorOf(head: Head): Locator {
  return locators.getOrInsertComputed(head, () => new Locator(head));
}

/** Some of a head's surfaces as one mesh on the head's vertices, with the head triangle that each triangle is. */
export function selectSurfaces(head: Head, wanted: (surface: Surface) => boolean): Mesh & { headTriangles: number[] } {
  const { mesh } = locatorOf(head);
  const isWanted = head.surfaces.map(wanted);
  const headTriangles: number[] = [];
  mesh.surfaceOf.forEach((surface, triangle) => isWanted[surface] && headTriangles.push(triangle));
  const triangles = new Uint32Array(3 * headTriangles.length);
  for (let i = 0; i < triangles.length; i++)
    triangles[i] = mesh.triangles[3 * headTriangles[Math.floor(i / 3)] + (i % 3)];
  return { vertices: mesh.vertices, triangles, headTriangles };
}

export function isScalp(surface: Surface): boolean {
  return surface.outside === OUTSIDE;
}

/** The closed surface between the head and the air around it, wound outward. */
export function scalpMesh(head: Head): Mesh {
  return withoutUnusedVertices(selectSurfaces(head, isScalp));
}

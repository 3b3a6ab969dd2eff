import { meshEdges } from "../geometry/edges.js";
import { signedVolume, triangleCount, vertexCount } from "../geometry/mesh.js";
import { edgeLength } from "../geometry/remesh/refine.js";
import { TriangleTree } from "../geometry/triangle-tree.js";
import { pointAt, type Vec3 } from "../geometry/vector.js";
import { withoutUnusedVertices } from "../geometry/weld.js";
import { grouped } from "../math/groups.js";
import { median } from "../math/statistics.js";
import { OUTSIDE, type Head, type Surface } from "../model/head.js";
import { wholeTissueName } from "./checks/names.js";
import { selectSurfaces } from "./locate.js";

/** In m³. */
export function tissueVolume({ vertices, surfaces }: Head, tissue: number): number {
  return surfaces.reduce((sum, { inside, outside, triangles }) => {
    const sign = inside === tissue ? 1 : outside === tissue ? -1 : 0;
    return sign === 0 ? sum : sum + sign * signedVolume({ vertices, triangles });
  }, 0);
}

export function measureSurface(
  head: Head,
  surface: Surface,
): { vertices: number; triangles: number; medianEdge: number } {
  const mesh = withoutUnusedVertices({ vertices: head.vertices, triangles: surface.triangles });
  const edges = meshEdges(mesh);
  const medianEdge = median(Array.from({ length: edges.count }, (_, edge) => edgeLength(mesh, edges, edge)));
  return { vertices: vertexCount(mesh), triangles: triangleCount(mesh), medianEdge };
}

/** How thick a tissue is between two others, in metres. */
export interface Thickness {
  readonly tissue: number;
  readonly between: readonly [number, number];
  readonly least: number;
  readonly median: number;
  readonly thinnestAt: Vec3;
}

/**
 * For each tissue that lies between others, the distances from the vertices of its border with one to its border with
 * the other, both ways. With more than two neighbours, the two with the most triangles count. A patch that joins the
 * two borders, as the wall of a hole does, is left out.
 */
export function layerThicknesses(head: Head): Thickness[] {
  const sides = head.surfaces.flatMap((surface) => [
    { tissue: surface.inside, other: surface.outside, surface },
    { tissue: surface.outside, other: surface.inside, surface },
  ]);
  return [...grouped(sides, ({ tissue }) => tissue)].flatMap(([tissue, own]): Thickness[] => {
    const { name } = head.tissues[tissue];
    if (tissue === OUTSIDE || wholeTissueName(name) !== name) return [];
    const size = (border: typeof own): number => border.reduce((sum, { surface }) => sum + surface.triangles.length, 0);
    const borders = [...grouped(own, ({ other }) => other).values()].sort((a, b) => size(b) - size(a)).slice(0, 2);
    if (borders.length < 2) return [];
    const mainVertices = borders.map(
      (border) =>
        new Set(border.map(({ surface }) => surface.triangles).reduce((a, b) => (b.length > a.length ? b : a))),
    );
    const meshes = borders.map((border, k) => {
      const apart = border
        .map(({ surface }) => surface)
        .filter((s) => !s.triangles.some((v) => mainVertices[1 - k].has(v)));
      return selectSurfaces(head, (surface) => apart.includes(surface));
    });
    if (meshes.some(({ triangles }) => triangles.length === 0)) return [];
    const gaps = [0, 1].flatMap((k) => {
      const opposite = new TriangleTree(meshes[1 - k]);
      const points = [...new Set(meshes[k].triangles)].map((v) => pointAt(head.vertices, v));
      return points.map((point) => ({ point, gap: opposite.distance(...point) }));
    });
    const { point: thinnestAt, gap: least } = gaps.reduce((a, b) => (b.gap < a.gap ? b : a));
    const between = [borders[0][0].other, borders[1][0].other] as const;
    return [{ tissue, between, least, median: median(gaps.map(({ gap }) => gap)), thinnestAt }];
  });
}

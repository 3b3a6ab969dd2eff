// A model's own discretisation error, estimated from the same model with every triangle split in four.
import { meshEdges } from "../geometry/edges.js";
import { vertexCount, type Mesh } from "../geometry/mesh.js";
import { estimateCurvature } from "../geometry/remesh/curvature.js";
import { halveEdges } from "../geometry/remesh/refine.js";
import type { Vec3 } from "../geometry/vector.js";
import { approach } from "../head/smooth.js";
import { headMesh, type Head } from "../model/head.js";

/**
 * What the triangles stand for: the geometry itself ("facets"), a smooth surface through their vertices ("samples"), or
 * a smooth surface that they lie across ("straddling"), as those of a smoothed or a resampled head do.
 */
export const READINGS = ["samples", "straddling", "facets"] as const;
export type Reading = (typeof READINGS)[number];

function moved(vertices: Float64Array, steps: readonly Vec3[], sign: number, first = 0): Float64Array {
  return vertices.map((value, i) => value + sign * (steps[Math.floor(i / 3) - first]?.[i % 3] ?? 0));
}

/** Sharp edges and junctions stay straight, and no surface is moved across another. */
export function refinedHead(head: Head, reading: Reading): Head {
  const coarse = headMesh(head);
  const edges = meshEdges(coarse);
  const split = (mesh: Mesh): ReturnType<typeof halveEdges> => halveEdges(mesh, edges, () => true);
  const fine = split(coarse);
  const surfaceOf = fine.parentOf.map((parent) => coarse.surfaceOf[parent]);
  const surfaces = head.surfaces.map((surface, s) => ({
    ...surface,
    triangles: fine.triangles.slice(3 * surfaceOf.indexOf(s), 3 * surfaceOf.lastIndexOf(s) + 3),
  }));
  if (reading === "facets") return { ...head, vertices: fine.vertices, surfaces };

  const { bulges, straddles } = estimateCurvature(coarse, edges, coarse.surfaceOf);
  const samples = reading === "samples" ? fine : split({ ...coarse, vertices: moved(coarse.vertices, straddles, -1) });
  const steps = fine.halved.map((edge) => bulges[edge]);
  let targets = moved(samples.vertices, steps, 1, vertexCount(coarse));
  if (reading === "straddling")
    targets = moved(
      targets,
      estimateCurvature({ ...fine, vertices: targets }, meshEdges(fine), surfaceOf).straddles,
      1,
    );
  return { ...head, vertices: approach(fine, targets).vertices, surfaces };
}

/** Richardson's extrapolation: an error of second order falls to a quarter when the edges are halved. */
export function extrapolated(coarse: Float64Array, fine: Float64Array): Float64Array {
  return Float64Array.from(fine, (value, i) => value + (value - coarse[i]) / 3);
}

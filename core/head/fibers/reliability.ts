import { conductivityAlong } from "../../bem/medium.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { dot, subtract, type Vec3 } from "../../geometry/vector.js";
import type { Head } from "../head.js";
import { segmentOf } from "./lay.js";
import { segmentLength } from "./polyline.js";

/** The error of a source at the wall of a wire that conducts far better than its host. */
const AT_THE_WALL = 0.3;

/**
 * Estimates the error that the wire model leaves in a source's leadfield. A wire has one current across its section
 * and an even leak along each segment. Close by, the source sees what that leaves out, which fades as the cube.
 */
export function wireErrorEstimator(head: Head): (position: Vec3) => number {
  const { fibers = [] } = head;
  if (fibers.length === 0) return () => 0;
  const [vertices, triangles, sizes, strengths]: number[][] = [[], [], [], []];
  const axes: Vec3[] = [];
  for (const { points, radii, conductances, tissues } of fibers) {
    const first = vertices.length / 3;
    for (const value of points) vertices.push(value);
    tissues.forEach((tissue, k) => {
      // A triangle with two corners in one place is a segment.
      triangles.push(first + k, first + k + 1, first + k + 1);
      const size = Math.max(radii[k], segmentLength(points, k) / 2);
      const { axis } = segmentOf(points, k);
      axes.push(axis);
      const host = conductivityAlong(head.tissues[tissue].conductivity, axis) * Math.PI * size ** 2;
      sizes.push(size);
      strengths.push(conductances[k] / (conductances[k] + host));
    });
  }
  const tree = new TriangleTree({ vertices: Float64Array.from(vertices), triangles: Uint32Array.from(triangles) });
  return (position) => {
    const { triangle, distance, position: foot } = tree.nearest(position);
    const size = sizes[triangle];
    const beyondEnd = Math.abs(dot(subtract(position, foot), axes[triangle]));
    const offAxis = Math.sqrt(Math.max(0, distance ** 2 - beyondEnd ** 2));
    const gap = Math.hypot(beyondEnd, Math.max(0, offAxis - size));
    return AT_THE_WALL * strengths[triangle] * (size / (size + gap)) ** 3;
  };
}

import { applyAffine, invertAffine } from "../../geometry/affine.js";
import { distance, norm, type Vec3 } from "../../geometry/vector.js";
import type { Volume } from "../../model/volume.js";

/** A point farther than this from every named voxel, in metres, is in no region. */
const REACH = 0.015;

/** The name of the labelled voxel nearest to a point, and the distance to its centre in metres. */
export function regionNear(
  labels: Volume,
  names: Readonly<Record<string, string>>,
  point: Vec3,
): { name: string; distance: number } | undefined {
  const { size, values, toWorld } = labels;
  const toVoxel = invertAffine(toWorld);
  const centre = applyAffine(toVoxel, point);
  const reach = toVoxel.linear.map((row) => REACH * norm(row));
  const first = centre.map((at, axis) => Math.max(0, Math.ceil(at - reach[axis])));
  const last = centre.map((at, axis) => Math.min(size[axis] - 1, Math.floor(at + reach[axis])));
  let nearest: { name: string; distance: number } | undefined;
  for (let k = first[2]; k <= last[2]; k++)
    for (let j = first[1]; j <= last[1]; j++)
      for (let i = first[0]; i <= last[0]; i++) {
        const name = names[values[i + size[0] * (j + size[1] * k)]];
        if (name === undefined) continue;
        const away = distance(point, applyAffine(toWorld, [i, j, k]));
        if (away <= (nearest?.distance ?? REACH)) nearest = { name, distance: away };
      }
  return nearest;
}

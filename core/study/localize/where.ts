import { regionNear } from "../../anatomy/image/regions.js";
import { nearestSampler } from "../../anatomy/image/sample.js";
import type { Volume } from "../../anatomy/image/volume.js";
import { applyAffine } from "../../geometry/affine.js";
import { spanAlong } from "../../geometry/bounds.js";
import { add, dot, norm, scale, type Vec3 } from "../../geometry/vector.js";
import type { HeadAxes } from "./axes.js";

export interface Atlas {
  readonly volume: Volume;
  /** By label number. */
  readonly names: Readonly<Record<string, string>>;
}

/** What it takes to say where a point is. */
export interface Geography {
  readonly axes: HeadAxes;
  /** Where the head's midline lies along the axis to the right, in metres. */
  readonly midline: number;
  readonly atlas?: Atlas;
}

export interface Place {
  /** Absent when the head's axes are not known. */
  readonly side?: "left" | "right" | "midline";
  /** From the label volume: "left temporal lobe". */
  readonly region?: string;
  /** Which third of a long region, from front to back. */
  readonly part?: "anterior" | "middle" | "posterior";
}

const MIDLINE = 0.004;
const LONG_REGION = 0.06;
/** Offsets within 6 mm. A region with under `STRAY` of the commonest one's votes among them is a flaw of the labels. */
const VOTERS = Array.from({ length: 9 ** 3 }, (_, i) =>
  scale([(i % 9) - 4, (Math.floor(i / 9) % 9) - 4, Math.floor(i / 81) - 4], 0.0015),
).filter((offset) => norm(offset) < 0.0061);
const STRAY = 0.2;

function partOf({ volume, names }: Atlas, region: string, front: Vec3, point: Vec3): Place["part"] {
  const { size, values, toWorld } = volume;
  const numbers = new Set(
    Object.keys(names)
      .filter((number) => names[number] === region)
      .map(Number),
  );
  const voxels: number[] = [];
  for (let k = 0; k < size[2]; k += 2)
    for (let j = 0; j < size[1]; j += 2)
      for (let i = 0; i < size[0]; i += 2)
        if (numbers.has(values[i + size[0] * (j + size[1] * k)])) voxels.push(...applyAffine(toWorld, [i, j, k]));
  const [back, fore] = spanAlong(Float64Array.from(voxels), front);
  const share = (dot(point, front) - back) / (fore - back);
  if (!(fore - back > LONG_REGION)) return undefined;
  return share > 2 / 3 ? "anterior" : share < 1 / 3 ? "posterior" : "middle";
}

/** The nearest region, unless it is a stray voxel or two among those of another. */
function regionAt({ volume, names }: Atlas, point: Vec3): string | undefined {
  const nearest = regionNear(volume, names, point)?.name;
  const labelAt = nearestSampler(volume);
  const votes = new Map<string, number>();
  for (const offset of VOTERS) {
    const name = names[labelAt(add(point, offset))];
    if (name !== undefined) votes.set(name, (votes.get(name) ?? 0) + 1);
  }
  const [[commonest, most] = [nearest, 0]] = [...votes].sort((a, b) => b[1] - a[1]);
  return nearest !== undefined && (votes.get(nearest) ?? 0) < STRAY * most ? commonest : nearest;
}

function sideOf({ axes, midline }: Geography, point: Vec3): Place["side"] {
  const offset = dot(point, axes.rows[0]) - midline;
  return !axes.known ? undefined : Math.abs(offset) < MIDLINE ? "midline" : offset < 0 ? "left" : "right";
}

export function placeOf(geography: Geography, point: Vec3): Place {
  const { atlas, axes } = geography;
  const region = atlas && regionAt(atlas, point);
  const part =
    atlas && region && !/pole|anterior|posterior|cerebell|matter|cortex$/i.test(region)
      ? partOf(atlas, region, axes.rows[1], point)
      : undefined;
  return { side: sideOf(geography, point), region, part };
}

/** "left temporal lobe, anterior part", "right hemisphere", or nothing when nothing is known. */
export function placeInWords({ side, region, part }: Place): string | undefined {
  const hemisphere = side && (side === "midline" ? "near the midline" : `${side} hemisphere`);
  if (!region) return hemisphere;
  const needsSide = side === "midline" || !/left|right|^[lr]h?[ _.-]|[ _.-][lr]h?$/i.test(region);
  return [region, part && `${part} part`, needsSide && hemisphere].filter(Boolean).join(", ");
}

/** Where some points lie, in words, with the share of them in each place, the greatest first. */
export function placeShares(geography: Geography, points: readonly Vec3[]): { place: string; share: number }[] {
  const { atlas } = geography;
  const named = new Map<string, string | undefined>();
  const counts = new Map<string, number>();
  for (const point of points) {
    const key = point.join();
    if (!named.has(key)) {
      const region = atlas && regionAt(atlas, point);
      named.set(key, region ?? placeInWords({ side: sideOf(geography, point) }));
    }
    const place = named.get(key);
    if (place) counts.set(place, (counts.get(place) ?? 0) + 1);
  }
  return [...counts]
    .map(([place, count]) => ({ place, share: count / points.length }))
    .sort((a, b) => b.share - a.share);
}

import { regionNear } from "../../anatomy/image/regions.js";
import { applyAffine } from "../../geometry/affine.js";
import { spanAlong } from "../../geometry/bounds.js";
import { add, dot, norm, scale, type Vec3 } from "../../geometry/vector.js";
import { nearestSampler } from "../../model/sampler.js";
import type { Volume } from "../../model/volume.js";
import type { HeadAxes } from "./axes.js";

export interface Parcellation {
  readonly volume: Volume;
  /** By label number. */
  readonly names: Readonly<Record<string, string>>;
}

/** What it takes to say where a point is. */
export interface Atlas {
  readonly axes: HeadAxes;
  /** Where the head's midline lies along `axes.right`, in metres. */
  readonly midline: number;
  /** Where the study has landmarks. */
  readonly nasion?: Vec3;
  readonly parcellation?: Parcellation;
}

export interface Place {
  /** Absent when the head's axes are not known. */
  readonly side?: "left" | "right" | "midline";
  /** From the label volume: "left temporal lobe". */
  readonly region?: string;
  /** Which third of a long region, or of its lobe, from front to back. */
  readonly part?: "anterior" | "middle" | "posterior";
}

/** In metres. A cap that slips by 5 mm carries a peak this far across. */
const MIDLINE = 0.006;
const SIDE_IN_A_NAME =
  /(?<![a-z])(left|right)[ _.-]+|[ _.-]+(left|right)(?![a-z])|^[lr]h?[ _.-]+|[ _.-]+[lr]h?$|(?<=[_-])[lr]h[_-]/i;
const SUBLOBE = /(?<=lobe) \(.*\)$/;
/** In metres from its tip. Clinicians mean by "anterior temporal" about what a standard resection takes. */
const ANTERIOR_TEMPORAL = 0.04;
const LONG_REGION = 0.06;
/** Offsets within 6 mm. A region with under `STRAY` of the commonest one's votes among them is a flaw of the labels. */
const VOTERS = Array.from({ length: 9 ** 3 }, (_, i) =>
  scale([(i % 9) - 4, (Math.floor(i / 9) % 9) - 4, Math.floor(i / 81) - 4], 0.0015),
).filter((offset) => norm(offset) < 0.0061);
const STRAY = 0.2;

/** Finding a region's ends takes a pass over the volume, and many points are asked about. */
const knownSpans = new WeakMap<Atlas, Map<string, readonly [number, number]>>();

/** The back and the front end of a region, or of all the regions of a lobe. */
function spanOf(atlas: Atlas, { volume, names }: Parcellation, region: string): readonly [number, number] {
  const spans = knownSpans.get(atlas) ?? new Map<string, readonly [number, number]>();
  const known = spans.get(region);
  if (known) return known;
  const { size, values, toWorld } = volume;
  const isPart = (number: string): boolean => [names[number], lobeOf(names[number])].includes(region);
  const numbers = new Set(Object.keys(names).filter(isPart).map(Number));
  const voxels: number[] = [];
  for (let k = 0; k < size[2]; k += 2)
    for (let j = 0; j < size[1]; j += 2)
      for (let i = 0; i < size[0]; i += 2)
        if (numbers.has(values[i + size[0] * (j + size[1] * k)])) voxels.push(...applyAffine(toWorld, [i, j, k]));
  const span = spanAlong(Float64Array.from(voxels), atlas.axes.rows[1]);
  knownSpans.set(atlas, spans.set(region, span));
  return span;
}

export function partOf(atlas: Atlas, region: string | undefined, point: Vec3): Place["part"] {
  const { parcellation, axes } = atlas;
  if (!parcellation || !region || /pole|anterior|posterior|cerebell|matter|cortex$/i.test(region)) return undefined;
  const [back, fore] = spanOf(atlas, parcellation, region.replace(SUBLOBE, ""));
  if (!(fore - back > LONG_REGION)) return undefined;
  if (/temporal lobe/i.test(region) && fore - dot(point, axes.rows[1]) < ANTERIOR_TEMPORAL) return "anterior";
  const share = (dot(point, axes.rows[1]) - back) / (fore - back);
  return share > 2 / 3 ? "anterior" : share < 1 / 3 ? "posterior" : "middle";
}

/** "left temporal lobe (mesial)" and "left hippocampus" lie in the "left temporal lobe". Any other name is its own. */
export function lobeOf(region: string): string {
  return region.replace(SUBLOBE, "").replace(/(?<=^|^left |^right )(hippocampus|amygdala)$/, "temporal lobe");
}

/** The nearest region, unless it is a stray voxel or two among those of another. */
export function regionAt({ volume, names }: Parcellation, point: Vec3): string | undefined {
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

/** In metres to the right of the midline. */
export function offMidline({ axes, midline }: Atlas, point: Vec3): number {
  return dot(point, axes.right) - midline;
}

export function sideOf(atlas: Atlas, point: Vec3): Place["side"] {
  const offset = offMidline(atlas, point);
  return !atlas.axes.known ? undefined : Math.abs(offset) < MIDLINE ? "midline" : offset < 0 ? "left" : "right";
}

/** "left frontal lobe" is a "frontal lobe", and "Precentral_L" a "Precentral". */
export function withoutSide(region: string): string {
  return region.replace(SIDE_IN_A_NAME, "");
}

/** On the midline, a region's name loses its side. */
export function placeOf(atlas: Atlas, point: Vec3): Place {
  const [side, region] = [sideOf(atlas, point), atlas.parcellation && regionAt(atlas.parcellation, point)];
  const part = partOf(atlas, region, point);
  return { side, region: region && side === "midline" ? withoutSide(region) : region, part };
}

/** "left temporal lobe, anterior part", "right hemisphere", or nothing when nothing is known. */
export function placeInWords({ side, region, part }: Place): string | undefined {
  const hemisphere = side && (side === "midline" ? "near the midline" : `${side} hemisphere`);
  if (!region) return hemisphere;
  const needsSide = side === "midline" || (!/left|right/i.test(region) && !SIDE_IN_A_NAME.test(region));
  return [region, part && `${part} part`, needsSide && hemisphere].filter(Boolean).join(", ");
}

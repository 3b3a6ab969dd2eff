import type { Sampler } from "../../../model/sampler.js";
import { Profile, type Ray } from "./profile.js";

// Intensities here are shares of white matter's, and lengths are in metres.

/** The least and the most CSF and meninges that are believed between brain and bone. */
const CSF_RANGE = [0.001, 0.007];
const THINNEST_BONE = 0.003;
const THICKEST_BONE = 0.013;
/** Where the skin is farther from the brain than this, face or neck lies beyond the bone, not scalp. */
const VAULT_DEPTH = 0.03;
const THINNEST_SCALP = 0.003;

/** The skin: halfway up the first rise from the air. Fat, which is much brighter, must not draw the edge inward. */
export function skinOffset(image: Sampler, ray: Ray, air: number, grey: number): number | undefined {
  const profile = new Profile(image, ray, -0.006, 0.005);
  const skin = Math.min(profile.greatest(-0.005, 0), 0.8 * grey);
  return profile.crossing((air + skin) / 2, 0.005, -0.006);
}

export interface SkullOffsets {
  readonly inner: number;
  readonly outer: number;
  /** Whether a dark layer with brighter tissue beyond it was seen. If not, the offsets are only typical. */
  readonly seen: boolean;
}

/**
 * Outward from the brain a T1 shows dark CSF, the darker inner table, marrow that may be bright, the dark outer table,
 * and then muscle or fat. Bone starts where the first fall levels out, and ends halfway up the rise after the last valley.
 */
export function skullOffsets(image: Sampler, ray: Ray, toSkin: number, grey: number): SkullOffsets {
  const isVault = toSkin < VAULT_DEPTH;
  const reach = isVault ? Math.min(toSkin - THINNEST_SCALP, CSF_RANGE[1] + THICKEST_BONE) : 0.008;
  const profile = new Profile(image, ray, -0.003, Math.max(0, reach) + 0.006);
  const floor = profile.least(0, reach);
  const isDark = (offset: number): boolean => profile.at(offset) <= floor + 0.4 * (grey - floor);
  const valleys = profile.valleys(0, reach, 0.001).filter(isDark);
  const [first = 0, last = first] = [valleys[0], valleys.at(isVault ? -1 : 0)];
  const beyond = Math.min(grey, profile.greatest(last, last + 0.005));
  const rise = profile.crossing((profile.at(last) + beyond) / 2, last, last + 0.005);
  const seen = valleys.length > 0 && rise !== undefined && beyond - floor > 0.15 * grey;
  const levelled = profile.crossing(floor + 0.15 * (grey - floor), -0.003, reach) ?? first;
  const outer = seen ? rise : Math.min(reach, 0.008);
  const inner = Math.max(CSF_RANGE[0], Math.min(levelled, first, CSF_RANGE[1], outer - THINNEST_BONE));
  return { inner, outer: Math.max(outer, inner + THINNEST_BONE), seen };
}

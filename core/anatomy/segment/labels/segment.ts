import { advise, by } from "../../../advice.js";
import { InputError } from "../../../errors.js";
import { linearSampler, type Sampler } from "../../../model/sampler.js";
import type { Volume } from "../../../model/volume.js";
import { checkpoint, type Task } from "../../../task.js";
import { fieldOf, latticeAround, maskCorners, maskOf, maskVolume, type Mask } from "../../lattice/lattice.js";
import { body, dilate, wrap } from "../../lattice/morphology.js";
import { withNeck } from "../neck.js";
import { OUTLINE_MARGIN, solidHead } from "../outline.js";
import { nest, smoothDistance, type Segmentation } from "../shells.js";
import { isBrain, type LabelTissues, type TissueName } from "./tissues.js";

const STAGE = "Tracing the labels";
// Lengths in metres.
const STEP = 0.0016;
const SEARCH_STEP = 0.005;
const WIDER_THAN_SULCI = 0.012;
const THICKER_THAN_CORD = 0.008;
/** Bone farther than this from the inner skull is face, jaw or spine, which a shell cannot follow. */
const THICKEST_BONE = 0.015;

/** Scalp, skull, CSF and cortex from a volume of tissue labels. `file` names it in messages. */
export async function segmentLabels(
  volume: Volume,
  tissues: LabelTissues,
  file: string,
  task: Task,
): Promise<Segmentation> {
  const present = new Set(volume.values);
  const absent = [...tissues.keys()].filter((label) => !present.has(label));
  if (absent.length > 0)
    throw new InputError({
      file,
      cause: `No voxel has the label ${absent[0]}.`,
      ...advise`Correct the labels' tissues${by("meshLabels")}.`,
    });
  const has = (name: TissueName): boolean => [...tissues.values()].includes(name);
  const indicator = (share: (tissue: TissueName | undefined, label: number) => number | boolean): Volume => {
    const shares = new Map([...present].map((label) => [label, Number(share(tissues.get(label), label))]));
    return { ...volume, values: volume.values.map((label) => shares.get(label) ?? 0) };
  };

  await checkpoint(task, STAGE, 0);
  const head = withNeck(indicator((tissue, label) => (tissue ? tissue !== "air" : label !== 0)));
  const whole = latticeAround(head.corners, 0, SEARCH_STEP);
  const rough = fieldOf(whole, head.sample);
  const filled = maskOf(whole, (node) => rough[node] > 0);
  const tooSmall = (what: string): InputError =>
    new InputError({
      file,
      cause: `The labels enclose no ${what}.`,
      ...advise`Check the voxel size, and the labels' tissues${by("meshLabels")}.`,
    });
  if (maskVolume(whole, filled) === 0) throw tooSmall("head");
  const lattice = latticeAround(maskCorners(whole, filled), OUTLINE_MARGIN + SEARCH_STEP, STEP);
  const mostly = (share: Sampler): Mask => {
    const field = fieldOf(lattice, share);
    return maskOf(lattice, (node) => field[node] >= 0.5);
  };
  const scalp = solidHead(lattice, mostly(head.sample));

  await checkpoint(task, STAGE, 0.35);
  const brainTissue = mostly(linearSampler(indicator(isBrain)));
  const brain = body(lattice, wrap(lattice, brainTissue, WIDER_THAN_SULCI), THICKER_THAN_CORD);
  if (maskVolume(lattice, brain) === 0) throw tooSmall("brain");
  const solid = (seed: Mask, share: (tissue: TissueName | undefined) => boolean): Mask => {
    const [own, near] = [mostly(linearSampler(indicator(share))), dilate(lattice, seed, THICKEST_BONE)];
    const joined = maskOf(lattice, (node) => seed[node] | (own[node] & near[node]));
    return wrap(lattice, body(lattice, wrap(lattice, joined, STEP), THICKER_THAN_CORD), WIDER_THAN_SULCI);
  };
  await checkpoint(task, STAGE, 0.5);
  const innerSkull = has("csf") ? solid(brain, (tissue) => tissue === "csf" || isBrain(tissue)) : brain;
  await checkpoint(task, STAGE, 0.7);
  const outerSkull = solid(innerSkull, (tissue) => tissue === "skull" || tissue === "csf" || isBrain(tissue));

  await checkpoint(task, STAGE, 0.9);
  const shells = nest({
    lattice,
    brain: has("csf") ? smoothDistance(lattice, brain) : undefined,
    innerSkull: smoothDistance(lattice, innerSkull),
    outerSkull: smoothDistance(lattice, outerSkull),
    scalp: smoothDistance(lattice, scalp),
  });
  // Zero a little way into the grey matter, once it is blurred.
  const depths: Partial<Record<TissueName, number>> = { white: 0.5, grey: 0.3 };
  const depth = linearSampler(indicator((tissue) => (tissue && depths[tissue]) ?? 0));
  return { shells, cortex: has("white") && has("grey") ? (point) => 0.35 - depth(point) : undefined };
}

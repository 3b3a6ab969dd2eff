import { advise, by } from "../../../advice.js";
import { InputError } from "../../../errors.js";
import { applyAffine } from "../../../geometry/affine.js";
import { extent, meanPoint } from "../../../geometry/bounds.js";
import { icosphere } from "../../../geometry/icosphere.js";
import { addScaled, pointAt, type Vec3 } from "../../../geometry/vector.js";
import { thinned } from "../../../math/sampling.js";
import { median } from "../../../math/statistics.js";
import { nearestSampler } from "../../../model/sampler.js";
import { volumeCorners, type Volume } from "../../../model/volume.js";
import { listed } from "../../../words.js";
import { facesUp } from "../shells.js";

const TISSUES = ["scalp", "skull", "csf", "brain", "grey", "white", "air"] as const;
export type TissueName = (typeof TISSUES)[number];

/** The tissue of each label. A label with none belongs to whichever layer encloses it. */
export type LabelTissues = ReadonlyMap<number, TissueName>;

const EXAMPLE = by("meshLabels", "scalp=1,skull=2+7,csf=3,grey=4,white=5");
const MOST_LABELS = 200;
/** In metres. */
const RAY_STEP = 0.0005;

function tissueNamed(word: string): TissueName | undefined {
  return TISSUES.find((name) => name === word.toLowerCase().replace("gray", "grey"));
}

function isWholeHead(tissues: LabelTissues): boolean {
  const named = [...tissues.values()];
  return named.includes("scalp") && named.includes("skull") && named.some(isBrain);
}

/** From "scalp=1,skull=2+7,brain=3". */
export function parseLabels(text: string): LabelTissues {
  const tissues = new Map<number, TissueName>();
  const refusal = (cause: string): InputError =>
    new InputError({ file: "--labels", cause, ...advise`Name ${TISSUES.join(", ")}, each with its labels${EXAMPLE}.` });
  for (const part of text.split(/[,;]/)) {
    const [, word = "", numbers] = /^\s*([a-z]+)\s*[=:]\s*(\d+(?:\s*\+\s*\d+)*)\s*$/.exec(part.toLowerCase()) ?? [];
    const tissue = tissueNamed(word);
    if (tissue === undefined) throw refusal(`"${part}" is not a tissue with its labels.`);
    for (const label of numbers.split("+").map(Number)) {
      if (tissues.has(label)) throw refusal(`The label ${label} is given twice.`);
      tissues.set(label, tissue);
    }
  }
  if (!isWholeHead(tissues)) throw refusal("The scalp, the skull and the brain are all needed.");
  return tissues;
}

/** From a file's own names for its labels 1, 2 and so on, if they make up a head. */
export function namedTissues(names: readonly string[]): LabelTissues | undefined {
  const tissues = new Map<number, TissueName>();
  names.map(tissueNamed).forEach((tissue, i) => tissue && tissues.set(i + 1, tissue));
  return isWholeHead(tissues) ? tissues : undefined;
}

export function isBrain(tissue: TissueName | undefined): boolean {
  return tissue === "brain" || tissue === "grey" || tissue === "white";
}

export function describeLabels(tissues: LabelTissues): string {
  const labelsOf = (name: TissueName): number[] => [...tissues.keys()].filter((label) => tissues.get(label) === name);
  return TISSUES.flatMap((name) => (labelsOf(name).length > 0 ? `${name}=${labelsOf(name).join("+")}` : [])).join(",");
}

/** Labels are a few whole numbers, and mostly the same as their neighbours. Intensities are neither. */
export function holdsLabels({ values }: Volume): boolean {
  const found = new Set<number>();
  let [filled, repeated] = [0, 0];
  for (let i = 1; i < values.length; i++) {
    if (values[i] === 0) continue;
    filled++;
    if (values[i] === values[i - 1]) repeated++;
    else if (!Number.isInteger(values[i]) || found.add(values[i]).size > MOST_LABELS) return false;
  }
  return repeated > 0.4 * filled;
}

/** The labels that most rays from the head's middle to its vault pass through, from the outside in. */
function layerOrder(volume: Volume): number[] {
  const { size, values, toWorld } = volume;
  const [nx, ny] = size;
  const filled: number[] = [];
  for (let i = 0; i < values.length; i += 7) if (values[i] !== 0) filled.push(i);
  const points = thinned(filled).map((i) =>
    applyAffine(toWorld, [i % nx, Math.floor(i / nx) % ny, Math.floor(i / nx / ny)]),
  );
  const level = median(points.map((point) => point[2]));
  const centre = meanPoint(points.filter((point) => point[2] >= level).flat());
  const { vertices } = icosphere(3);
  const rays = Array.from({ length: vertices.length / 3 }, (_, v): Vec3 => pointAt(vertices, v)).filter(facesUp);
  const labelAt = nearestSampler(volume);
  const reach = extent(volumeCorners(volume));
  const ranks = new Map<number, number[]>();
  for (const ray of rays) {
    const met = new Set<number>();
    for (let away = reach; away > 0; away -= RAY_STEP) met.add(labelAt(addScaled(centre, ray, away)));
    met.delete(0);
    [...met].forEach((label, rank) => ranks.getOrInsert(label, []).push(rank));
  }
  return [...ranks]
    .filter(([, seen]) => seen.length > rays.length / 2)
    .map(([label, seen]) => ({ label, rank: seen.reduce((sum, rank) => sum + rank) / seen.length }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ label }) => label);
}

/** Programs number their tissues differently, so each label is known by where it lies in the head. */
export function inferTissues(volume: Volume, file: string): LabelTissues {
  const counts = new Map<number, number>();
  for (const label of volume.values) if (label !== 0) counts.set(label, (counts.get(label) ?? 0) + 1);
  const found = listed([...counts.keys()].sort((a, b) => a - b).map(String), 12) || "none";
  if ([2, 3, 41, 42].every((label) => counts.has(label)) && counts.size > 12)
    throw new InputError({
      file,
      cause: "This is FreeSurfer's segmentation of the brain, which has no skull or scalp.",
      remedy: "Give the subject's folder, or its T1.",
    });
  const order = layerOrder(volume);
  const named = (...names: TissueName[]): LabelTissues => new Map(names.map((name, i) => [order[i], name]));
  // SimNIBS has bone as 4, or as 7 (compact) and 8 (spongy), blood as 9, and scalp as 5.
  if (order[0] === 5 && order.slice(-2).join() === "2,1" && counts.has(7))
    return new Map(
      [...parseLabels("scalp=5,skull=4+7+8,csf=3+9,grey=2,white=1")].filter(([label]) => counts.has(label)),
    );
  if (order.length === 3) return named("scalp", "skull", "brain");
  const [third, fourth, fifth] = order.slice(2).map((label) => counts.get(label) ?? 0);
  // There is about as much grey matter as white, and far less CSF than brain.
  if (order.length === 4 && third < 0.5 * fourth) return named("scalp", "skull", "csf", "brain");
  if (order.length === 4 && third > 0.9 * fourth) return named("scalp", "skull", "grey", "white");
  // The same sizes would fit three layers of bone, or fat under skin, were the fourth layer not so large.
  if (order.length === 5 && fourth > 0.3 * fifth && fourth > third)
    return named("scalp", "skull", "csf", "grey", "white");
  const layers =
    order.length > 0 ? `From the outside in, its layers are ${order.join(", ")}` : "None of them is a layer";
  throw new InputError({
    file,
    cause: `The volume's labels (${found}) cannot be told apart as scalp, skull and brain. ${layers}.`,
    ...advise`Give the T1, or say what they are${EXAMPLE}.`,
  });
}

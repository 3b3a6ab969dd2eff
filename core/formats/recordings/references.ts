// What the channels of a recording are measured against, as their labels and their header say.
import { areScalpSites } from "../../model/names/contacts.js";
import { bareLabel, bipolarPair, electrodeKey, electrodeLabels, referenceOf } from "../../model/names/labels.js";
import type { Channel } from "../../model/recording.js";
import type { Task } from "../../task.js";
import { excerpt, listed } from "../../words.js";
import { isSourceDensity } from "./channels.js";

/** Each electrode less its own neighbours: the names of the surface Laplacian, and of Hjorth's source derivation. */
const LAPLACIAN = /^(s?lap|lapl|laplace|laplacian|csd|scd|sd|src|source|hjorth|lar|localav(g|erage)|wavg?)$/;
/** As amplifiers and laboratories name one reference for all: the ears or mastoids joined, an average, or infinity. */
const COMMON = /^(\(?[am]1[-+&/]?[am]?2\)?(\/2)?|aa|lm|la|linked.*|ears?|mast.*|nose|ref.*|av.*|com.*|cms|rest|inf.*)$/;

/**
 * Channels that do not share one reference are bipolar, and are renamed to show it: "Fp1" to "Fp1-F7". No reference
 * means the common one. Where most channels name that one, the few without are taken to have it too.
 */
export function withReferences<T extends Channel>(
  given: readonly T[],
  references: readonly string[],
  path: string,
  task: Task,
): readonly T[] {
  const channels = given.map((channel, i): T => {
    if (LAPLACIAN.test(electrodeKey(references[i]))) return { ...channel, derived: "Laplacian" };
    return /^bipolar/i.test(references[i]) ? { ...channel, derived: "bipolar" } : channel;
  });
  const stated = ({ name, kind, derived }: T, i: number): boolean =>
    kind === "eeg" && !derived && references[i] !== "" && electrodeKey(references[i]) !== electrodeKey(name);
  const named = channels.flatMap((channel, i) => (stated(channel, i) ? electrodeKey(references[i]) : []));
  const isCommon = named.length === 0 || 2 * named.length > channels.filter(({ kind }) => kind === "eeg").length;
  if (isCommon && new Set(named).size < 2) return channels;
  task.warn(
    `${path}: The channels have different references, so each that names one is taken as a difference of two electrodes.`,
  );
  return channels.map((channel, i) =>
    stated(channel, i) && !bipolarPair(channel.name)
      ? { ...channel, name: `${bareLabel(channel.name)}-${references[i].replaceAll("-", "+")}` }
      : channel,
  );
}

/** A channel such as "C3-Lap" looks as if it were against a reference, but is no potential. */
export function withoutLaplacians<T extends Channel>(channels: readonly T[]): T[] {
  return channels.map((channel) => {
    const suffix = /[\dz]\s*[-_:\s(]\s*([a-z]+)\)?\s*$/i.exec(channel.name)?.[1] ?? "";
    const isLaplacian =
      channel.derived === "Laplacian" ||
      isSourceDensity(channel.unit) ||
      (channel.kind === "eeg" && LAPLACIAN.test(suffix.toLowerCase()));
    return isLaplacian ? { ...channel, kind: "other", derived: "Laplacian" } : channel;
  });
}

/** Says where the labels show several references, or a suffix that may be none. */
export function warnOfReferences(channels: readonly Channel[], path: string, task: Task): void {
  const labels = channels.filter(({ kind }) => kind === "eeg").map(({ name }) => name);
  const laplacians = channels.filter(({ derived }) => derived === "Laplacian").map(({ name }) => name);
  if (laplacians.length > 0)
    task.warn(
      `${path}: These are surface Laplacians, not potentials, and cannot be used: ${listed(laplacians.map(excerpt), 8)}.`,
    );

  const isSite = areScalpSites(labels);
  const referential = labels.filter((label, i) => isSite[i] || referenceOf(label));
  const references = [...new Set(referential.map(referenceOf))];
  if (references.length > 1) {
    const against = (reference: string): string[] => referential.filter((label) => referenceOf(label) === reference);
    const groups = references.map((one) => `${one || "the recording's own"} for ${listed(against(one), 3)}`);
    task.warn(`${path}: Its channels have different references, and each is modelled apart: ${groups.join("; ")}.`);
  }

  const pairs = labels.map(bipolarPair).filter((pair) => pair !== undefined);
  const ends = electrodeLabels(labels);
  const endsAtSite = areScalpSites(ends);
  const sites = new Set(ends.filter((_, i) => endsAtSite[i]).map(electrodeKey));
  const firsts = new Set(pairs.map(([first]) => electrodeKey(first)));
  const suffixes = pairs.flatMap(([first, second]) => {
    const key = electrodeKey(second);
    const isWord = !/\d$/.test(key) && !sites.has(key) && !firsts.has(key) && !COMMON.test(key);
    return isWord && sites.has(electrodeKey(first)) ? `-${second}` : [];
  });
  const shared = [...new Set(suffixes.filter((suffix, i) => suffixes.indexOf(suffix) < i))];
  if (shared.length > 0)
    task.warn(
      `${path}: Channels that end in ${listed(shared.map(excerpt), 8)} are taken to share a reference of that name, which is no known ` +
        "electrode or reference. If the suffix stands for a local derivation, export the recording in a referential montage.",
    );
}

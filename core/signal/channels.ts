import { InputError } from "../errors.js";
import { bipolarPair, matchLabels } from "../head/montage/labels.js";
import { listed } from "../words.js";
import type { Recording } from "./recording.js";
import { wireChannels, type Lead, type Terminal } from "./wiring.js";

export interface LeftOut {
  readonly name: string;
  readonly reason: string;
}

export interface WiredChannel extends Lead {
  /** Into `Recording.channels`. */
  readonly index: number;
  readonly name: string;
  /** The user wants it used, whatever it looks like. */
  readonly vouched: boolean;
}

export interface ChannelChoices {
  readonly badChannels?: readonly string[];
  readonly goodChannels?: readonly string[];
}

export const NOT_EEG = "not EEG";

/** The channels that the user names. A name may also be an electrode's, and then means each pair that it is part of. */
function named(recording: Recording, wanted: readonly string[] = []): Set<number> {
  const labels = recording.channels.map((channel) => channel.name);
  const indices = wanted.flatMap((name) => {
    const [whole] = matchLabels([name], labels);
    const pairs = [...labels.keys()].filter((i) => matchLabels([name], bipolarPair(labels[i]) ?? [])[0] >= 0);
    if (whole >= 0 || pairs.length > 0) return whole >= 0 ? [whole] : pairs;
    throw new InputError({
      file: recording.path,
      cause: `It has no channel "${name}". Its channels are ${listed(labels)}.`,
      remedy: "Correct the name among the bad or good channels.",
    });
  });
  return new Set(indices);
}

/** Matches a recording's channels to electrodes by name, and says why each of the others is left out. */
export function chooseChannels(
  recording: Recording,
  electrodes: readonly string[],
  choices: ChannelChoices,
): { used: WiredChannel[]; leftOut: LeftOut[] } {
  const { channels } = recording;
  const [bad, good] = [named(recording, choices.badChannels), named(recording, choices.goodChannels)];
  const leads = wireChannels(
    channels.map((channel) => channel.name),
    electrodes,
  );
  const isEeg = (i: number): boolean => channels[i].kind === "eeg" || good.has(i);
  const touches = (terminal: Terminal): number =>
    leads.filter(({ plus, minus }) => plus === terminal || minus === terminal).length;
  // An end without a position still links a chain, or serves as a reference, if other channels share it.
  const isPlaced = (i: number): boolean =>
    [leads[i].plus, leads[i].minus].some((end) => typeof end === "number") &&
    [leads[i].plus, leads[i].minus].every((end) => typeof end === "number" || end === "" || touches(end) > 1);
  const rates = channels.filter((_, i) => isEeg(i) && isPlaced(i)).map((channel) => channel.rateHz);
  const uses = (rateHz: number): number => rates.filter((other) => other === rateHz).length;
  const [rateHz] = [...new Set(rates)].sort((a, b) => uses(b) - uses(a) || b - a);

  const used: WiredChannel[] = [];
  const reasonAgainst = (i: number): string | undefined => {
    if (!isEeg(i)) return NOT_EEG;
    if (bad.has(i)) return "named as bad";
    if (channels[i].bad && !good.has(i)) return "marked bad in the recording";
    if (!isPlaced(i)) return "no position";
    if (channels[i].rateHz !== rateHz) return `sampled at ${channels[i].rateHz} Hz, not ${rateHz} Hz`;
    return leads[i].plus === leads[i].minus ? "an electrode against itself" : undefined;
  };
  const leftOut = channels.flatMap(({ name }, index) => {
    const reason = reasonAgainst(index);
    if (!reason) used.push({ ...leads[index], index, name, vouched: good.has(index) });
    return reason ? [{ name, reason }] : [];
  });
  return { used, leftOut };
}

/** "flat: O1, O2; not EEG: ECG" */
export function describeLeftOut(leftOut: readonly LeftOut[], most?: number): string {
  const namesWith = (reason: string): string[] => leftOut.filter((one) => one.reason === reason).map((one) => one.name);
  return [...new Set(leftOut.map((one) => one.reason))]
    .map((reason) => `${reason}: ${listed(namesWith(reason), most)}`)
    .join("; ");
}

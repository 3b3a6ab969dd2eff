import { InputError } from "../errors.js";
import { areScalpSites } from "../model/names/contacts.js";
import {
  bipolarPair,
  electrodeKey,
  electrodeLabels,
  nearLabel,
  referenceOf,
  withoutRunningNumbers,
} from "../model/names/labels.js";
import { montageLabels } from "../model/names/sites.js";
import type { Recording } from "../model/recording.js";
import { listed } from "../words.js";
import { namedChannels } from "./naming.js";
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

/** The refusal of a recording without EEG channels, which says why those that look like EEG are none. */
export function noEeg({ path: file, channels }: Recording): InputError {
  const laplacians = channels.filter(({ derived }) => derived === "Laplacian").map(({ name }) => name);
  if (laplacians.length > 0) {
    const cause = `Its channels (${listed(laplacians, 3)}) hold a current source density, or surface Laplacian, and no potentials.`;
    return new InputError({ file, cause, remedy: "Give the recording as it was before that transform." });
  }
  const inOtherUnits = channels.filter(({ unit }) => unit !== "V");
  const labels = electrodeLabels(inOtherUnits.map(({ name }) => name));
  const alike = areScalpSites(labels).filter((isSite, i) => isSite || /^eeg/i.test(labels[i]));
  if (alike.length === 0)
    return new InputError({ file, cause: "It has no EEG channels.", remedy: "Name a scalp EEG recording." });
  const units = [...new Set(inOtherUnits.map(({ unit }) => `"${unit}"`))];
  return new InputError({
    file,
    cause: `${alike.length} of its channels have EEG names, but their unit is no voltage: ${listed(units, 3)}.`,
    remedy: 'Export the recording in µV, or correct the unit in its header, or in the "units" of a BIDS channels.tsv.',
  });
}

/** For a channel that matches no electrode, with the name that it may be a slip for. `taken` are the channels' keys. */
function noPosition(name: string, taken: ReadonlySet<string>, electrodes: readonly string[]): string {
  const free = [...electrodes, ...montageLabels("10-20")].filter((label) => !taken.has(electrodeKey(label)));
  // Among "01", "02" and "03", none is an occipital electrode.
  const near = taken.has("3") && /^\d+$/.test(electrodeKey(name)) ? undefined : nearLabel(name, free);
  return near === undefined ? "no position" : `no position (if it is ${near}, rename it)`;
}

/** Matches a recording's channels to electrodes by name, and says why each of the others is left out. */
export function chooseChannels(
  recording: Recording,
  electrodes: readonly string[],
  choices: ChannelChoices,
): { used: WiredChannel[]; leftOut: LeftOut[] } {
  const { channels } = recording;
  const [bad, good] = [choices.badChannels, choices.goodChannels].map((names) => namedChannels(recording, names));
  const isEeg = (i: number): boolean =>
    channels[i].kind === "eeg" || (good.has(i) && channels[i].derived !== "Laplacian");
  if (![...channels.keys()].some(isEeg)) throw noEeg(recording);
  const names = channels.map(({ name }) => name);
  const references = withoutRunningNumbers(names).map((name, i) => channels[i].reference ?? referenceOf(name));
  const leads = wireChannels(names, electrodes, references);
  const touches = (terminal: Terminal): number =>
    leads.filter(({ plus, minus }) => plus === terminal || minus === terminal).length;
  // An end without a position still links a chain, or serves as a reference, if other channels share it.
  const isKnown = (i: number, end: Terminal): boolean =>
    typeof end === "number" || end === references[i] || touches(end) > 1;
  const isPlaced = (i: number): boolean =>
    [leads[i].plus, leads[i].minus].some((end) => typeof end === "number") &&
    [leads[i].plus, leads[i].minus].every((end) => isKnown(i, end));
  const placed = [...channels.keys()].filter((i) => isEeg(i) && isPlaced(i));
  const isAlone = (i: number): boolean =>
    leads[i].minus === references[i] &&
    placed.length > 1 &&
    !placed.some((j) => j !== i && leads[j].minus === references[i]);
  // The third contact of a shaft F is not the electrode of a scalp channel F3.
  const isNamesake = (i: number): boolean =>
    Boolean(channels[i].implanted) &&
    !electrodes.includes(names[i]) &&
    placed.some((j) => !channels[j].implanted && leads[j].plus === leads[i].plus);
  const rates = placed.map((i) => channels[i].rateHz);
  const uses = (rateHz: number): number => rates.filter((other) => other === rateHz).length;
  const [rateHz] = [...new Set(rates)].sort((a, b) => uses(b) - uses(a) || b - a);

  const taken = new Set(electrodeLabels(names).map(electrodeKey));
  const used: WiredChannel[] = [];
  const reasonAgainst = (i: number): string | undefined => {
    if (!isEeg(i)) return NOT_EEG;
    if (bad.has(i)) return "named as bad";
    if (channels[i].bad && !good.has(i)) return "marked bad in the recording";
    if (channels[i].derived && !bipolarPair(names[i]))
      return 'bipolar, with a name that does not give both electrodes (as "Fp1-F7" does)';
    if (isNamesake(i)) return "no position";
    if (!isPlaced(i)) {
      if (typeof leads[i].plus === "string") return noPosition(names[i], taken, electrodes);
      return "no position for what follows its electrode's name, which no other channel has as a reference";
    }
    if (isAlone(i)) return "the only channel against its reference";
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

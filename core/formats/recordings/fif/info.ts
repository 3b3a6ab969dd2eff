import type { Mark, Projector } from "../../../model/recording.js";
import { damagedFif, type FifBlock } from "../../fif/block.js";
import { BLOCK, CHANNEL_KIND, EEG_COIL, TAG, UNIT_VOLT } from "../../fif/codes.js";
import { fullNames, readBadChannels, type FifChannel } from "../../fif/structs.js";
import { labelledChannel, type StoredChannel } from "../channels.js";

const ELECTRODE_KINDS: readonly number[] = [
  CHANNEL_KIND.eeg,
  CHANNEL_KIND.depth,
  CHANNEL_KIND.deepBrain,
  CHANNEL_KIND.cortical,
];
const UNIT_NAMES: Readonly<Record<number, string | undefined>> = {
  [UNIT_VOLT]: "V",
  112: "T",
  117: "V/m²",
  201: "T/m",
};

/** `gain` is the calibration alone. */
export function toChannels(channels: readonly FifChannel[], rateHz: number, info: FifBlock): StoredChannel[] {
  const bad = new Set(readBadChannels(info));
  return channels.map(({ name, kind, unit, coil, calibration, position }) => {
    // MNE keeps a current source density as an EEG channel in another unit. It cannot be localised as a potential.
    const isElectrode = ELECTRODE_KINDS.includes(kind) && unit === UNIT_VOLT && coil !== EEG_COIL.sourceDensity;
    // It also types every channel of a converted EDF as EEG, so without a position the label has a say.
    const labelled = labelledChannel(name, rateHz, "V");
    const isEeg = isElectrode && (position !== undefined || labelled.kind === "eeg");
    return {
      name,
      kind: isEeg ? "eeg" : "other",
      rateHz,
      unit: UNIT_NAMES[unit] ?? "",
      bad: bad.has(name),
      gain: calibration,
      volts: unit === UNIT_VOLT ? 1 : undefined,
      implanted: isEeg && (kind !== CHANNEL_KIND.eeg || labelled.implanted),
      ...(isEeg && position && { position }),
      ...(isEeg && coil === EEG_COIL.bipolar && { derived: "bipolar" }),
      ...(kind === CHANNEL_KIND.eeg && coil === EEG_COIL.sourceDensity && { derived: "Laplacian" }),
    };
  });
}

/** The projectors below a block that touch any of the named channels. */
export function readProjectors(parent: FifBlock, channelNames: readonly string[]): Projector[] {
  const wanted = new Set(channelNames);
  return parent.find(BLOCK.projectorItem).flatMap((item) => {
    const names = fullNames(parent, item.names(TAG.projectorChannels));
    if (!names.some((name) => wanted.has(name))) return [];
    const { rows, columns, values } = item.matrix(TAG.projectorVectors);
    if (columns !== names.length || !values.every(Number.isFinite))
      throw damagedFif(item.path, "a projector does not fit its channels");
    return {
      label: item.text(item.has(TAG.comment) ? TAG.comment : TAG.name),
      active: item.has(TAG.projectorActive) && item.number(TAG.projectorActive) !== 0,
      names,
      vectors: Array.from({ length: rows }, (_, row) => values.slice(row * columns, (row + 1) * columns)),
    };
  });
}

/** Seconds since 1970, from a block's date. */
export function readClock(block: FifBlock): number | undefined {
  if (!block.has(TAG.measurementDate)) return undefined;
  const [seconds, microseconds = 0] = block.numbers(TAG.measurementDate);
  // MNE writes the largest integer where the date was removed.
  return microseconds < 1e6 ? seconds + microseconds / 1e6 : undefined;
}

/** MNE's annotations, in seconds after `clock`, or after the start of the acquisition if there is none. */
export function readAnnotations(root: FifBlock): { marks: Mark[]; clock?: number } {
  const block = root.find(BLOCK.annotations).at(0);
  if (!block?.has(TAG.baselineStart)) return { marks: [] };
  const [onsets, ends] = [block.numbers(TAG.baselineStart), block.numbers(TAG.baselineEnd)];
  const labels = block.names(TAG.comment);
  if (ends.length !== onsets.length || labels.length > onsets.length)
    throw damagedFif(root.path, "its annotations have unequal numbers of times and labels");
  const marks = Array.from(onsets, (time, i) => ({ time, duration: ends[i] - time, label: labels.at(i) ?? "" }));
  return { marks, clock: readClock(block) };
}

export function readPatient(info: FifBlock): string | undefined {
  const subject = info.find(BLOCK.subject).at(0);
  const parts = [TAG.firstName, TAG.middleName, TAG.lastName].filter((part) => subject?.has(part));
  return parts.map((part) => subject?.text(part)).join(" ") || undefined;
}

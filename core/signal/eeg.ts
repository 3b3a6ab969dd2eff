import { advise, by } from "../advice.js";
import { InputError } from "../errors.js";
import { add, scale, type Vec3 } from "../geometry/vector.js";
import type { Rows } from "../math/rows.js";
import { electrodeKey, isReferenceLabel } from "../model/names/labels.js";
import type { Recording } from "../model/recording.js";
import type { Task } from "../task.js";
import { listed } from "../words.js";
import { findBadChannels, type ChannelPlace } from "./bad-channels.js";
import {
  chooseChannels,
  describeLeftOut,
  NOT_EEG,
  type ChannelChoices,
  type LeftOut,
  type WiredChannel,
} from "./channels.js";
import type { Filter } from "./filter.js";
import { powerSpectrum, type Spectrum } from "./spectrum.js";
import { filterWindows, findMains, survey } from "./survey.js";
import { makeFeed, readStretch, type Feed, type Stretch, type Traces } from "./traces.js";
import { chooseAmongTwins } from "./twins.js";
import { checkWiring } from "./wiring-check.js";
import { makeReferencing, toPotentials, type Referencing } from "./wiring.js";

export interface NamedPlace {
  readonly name: string;
  readonly position: Vec3;
  readonly implanted?: boolean;
}

/** A recording's good channels, ready to be read as filtered, average-referenced potentials at electrodes. */
export interface Eeg {
  readonly feed: Feed;
  readonly referencing: Referencing;
  /** One for each row of potentials. */
  readonly electrodes: readonly NamedPlace[];
  readonly leftOut: readonly LeftOut[];
  /** For each bridged pair, the map of their difference, which the potentials have lost. */
  readonly bridges: Rows;
  /** Of the good channels around the times of interest, before filtering. */
  readonly spectrum: Spectrum;
}

export interface EegOptions extends ChannelChoices {
  /** The times around which the channels are judged. By default, all over the recording. */
  readonly times?: readonly number[];
  readonly band?: "off" | readonly [number, number];
  readonly notch?: "off" | number;
  /** Gives a reason to leave a channel out, if there is one. */
  readonly veto?: (channel: string) => string | undefined;
}

export const DEFAULT_BAND = [0.5, 80] as const;
/** A free dipole has six parameters, and the reference takes one more. */
const LEAST_ELECTRODES = 8;

function bandFilter(band: EegOptions["band"], { recording, rateHz }: Feed): Filter {
  if (band === "off") return {};
  const [lowHz, highHz] = band ?? DEFAULT_BAND;
  if (band && Math.max(lowHz, highHz) >= rateHz / 2) {
    throw new InputError({
      file: recording.path,
      cause: `At ${rateHz} samples a second it holds nothing above ${rateHz / 2} Hz, but the band is ${lowHz} to ${highHz} Hz.`,
      ...advise`Lower the band's edges${by("analysis.band")}, or give 0 for no upper edge.`,
    });
  }
  return {
    lowHz: (lowHz < rateHz / 2 && lowHz) || undefined,
    highHz: (highHz < 0.45 * rateHz || band ? highHz : 0) || undefined,
  };
}

function siteOf({ plus, minus }: WiredChannel, electrodes: readonly NamedPlace[]): ChannelPlace {
  const ends = [plus, minus].filter((end) => typeof end === "number").map((end) => electrodes[end]);
  return {
    position: scale(ends.map((end) => end.position).reduce(add), 1 / ends.length),
    mayBeReference:
      isReferenceLabel(
        ends[0].name,
        electrodes.map(({ name }) => name),
      ) || ["cz", "fcz", "cpz"].includes(electrodeKey(ends[0].name)),
  };
}

function requireEnough(
  count: number,
  recording: Recording,
  leftOut: LeftOut[],
  electrodes: readonly NamedPlace[],
): void {
  if (count >= LEAST_ELECTRODES) return;
  throw new InputError({
    file: recording.path,
    cause:
      `Only ${count} of its electrodes can be used, and a source needs at least ${LEAST_ELECTRODES}.` +
      (leftOut.length > 0 ? ` Left out: ${describeLeftOut(leftOut)}.` : "") +
      ` The head's electrodes are ${listed(electrodes.map(({ name }) => name))}.`,
    ...advise`Give electrode positions with the recording's channel names${by("electrodes.file")}, or a recording with more channels.`,
  });
}

/** Matches the channels to electrodes, looks for mains hum and bad channels, and settles the filter. */
export async function prepareEeg(
  recording: Recording,
  electrodes: readonly NamedPlace[],
  options: EegOptions,
  task: Task,
): Promise<Eeg> {
  const names = electrodes.map(({ name }) => name);
  const { used, leftOut } = chooseChannels(recording, names, options);
  requireEnough(makeReferencing(used).electrodes.length, recording, leftOut, electrodes);
  const indices = (channels: readonly WiredChannel[]): number[] => channels.map(({ index }) => index);
  const raw = makeFeed(recording, indices(used), {});
  const { rateHz } = raw;
  const band = bandFilter(options.band, raw);
  if (typeof options.notch === "number" && options.notch >= rateHz / 2 - 2)
    task.warn(`At ${rateHz} samples a second there is no ${options.notch} Hz to notch out.`);

  const { wired, windows, twins } = chooseAmongTwins(used, await survey(raw, options.times, task));
  leftOut.push(...twins);
  const mainsHz = typeof options.notch === "number" ? options.notch : findMains(windows, rateHz);
  const faults = findBadChannels(
    filterWindows(windows, { ...bandFilter(undefined, raw), notchHz: mainsHz }, rateHz),
    wired.map((channel) => siteOf(channel, electrodes)),
  );
  const judged = wired.map(({ name, vouched }, c) => options.veto?.(name) ?? (vouched ? undefined : faults[c]));
  // An electrode in another's socket may have been found unlike its neighbours.
  const isLive = (_: unknown, c: number): boolean => !judged[c] || judged[c] === "unlike its neighbours";
  const live = windows.map((rows) => rows.filter(isLive));
  const wiring = checkWiring(wired.filter(isLive), live, { electrodes, rateHz, mainsHz }, task);
  const reasons = wired.map((channel, c) => wiring.reasonAgainst(channel) ?? judged[c]);
  reasons.forEach((reason, c) => reason && leftOut.push({ name: wired[c].name, reason }));
  const good = wired.filter((_, c) => !reasons[c]);
  const referencing = makeReferencing(good);
  requireEnough(referencing.electrodes.length, recording, leftOut, electrodes);

  const expected = leftOut.filter(({ reason }) => reason === NOT_EEG || /^(named|marked)/.test(reason));
  const unexpected = leftOut.filter((one) => !expected.includes(one));
  if (expected.length > 0) task.note(`Channels left out, ${describeLeftOut(expected)}.`);
  if (unexpected.length > 0) task.warn(`Channels left out, ${describeLeftOut(unexpected)}.`);
  const notchHz = options.notch === "off" ? undefined : mainsHz;
  return {
    feed: { ...raw, channels: indices(good), filter: { ...band, notchHz } },
    referencing,
    electrodes: referencing.electrodes.map((e) => ({ name: names[e], position: electrodes[e].position })),
    leftOut,
    bridges: wiring.bridged
      .filter((pair) => pair.every((e) => referencing.electrodes.includes(e)))
      .map(([a, b]) => Float64Array.from(referencing.electrodes, (e) => Number(e === a) - Number(e === b))),
    spectrum: powerSpectrum(
      windows.flatMap((rows) => rows.filter((_, c) => !reasons[c])),
      rateHz,
    ),
  };
}

/** Filtered potentials at `Eeg.electrodes`, as far as the stretch has them. */
export async function readPotentials(eeg: Eeg, stretch: Stretch, first: number, end: number): Promise<Traces> {
  const traces = await readStretch(eeg.feed, stretch, first, end);
  return { ...traces, rows: toPotentials(eeg.referencing, traces.rows) };
}

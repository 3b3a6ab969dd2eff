import { InputError } from "../errors.js";
import { add, scale, type Vec3 } from "../geometry/vector.js";
import { electrodeKey, isReferenceLabel } from "../head/montage/labels.js";
import { listed } from "../words.js";
import { evenSample } from "../math/sampling.js";
import { checkpoint, type Task } from "../task.js";
import { findBadChannels, type Site } from "./bad-channels.js";
import { chooseChannels, describeLeftOut, NOT_EEG } from "./channels.js";
import type { ChannelChoices, LeftOut, WiredChannel } from "./channels.js";
import { applyFilter, type Filter } from "./filter.js";
import type { Recording } from "./recording.js";
import { centred, rootMeanSquare, scaled, type Rows } from "../math/rows.js";
import { mainsFrequency, powerSpectrum, type Spectrum } from "./spectrum.js";
import { locate, makeFeed, readStretch, type Feed, type Stretch, type Traces } from "./traces.js";
import { chooseAmongTwins } from "./twins.js";
import { makeReferencing, toPotentials, type Referencing } from "./wiring.js";

export interface NamedPlace {
  readonly name: string;
  readonly position: Vec3;
}

/** A recording's good channels, ready to be read as filtered, average-referenced potentials at electrodes. */
export interface Eeg {
  readonly feed: Feed;
  readonly referencing: Referencing;
  /** One for each row of potentials. */
  readonly electrodes: readonly NamedPlace[];
  readonly leftOut: readonly LeftOut[];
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
const SURVEY = { windows: 12, seconds: 4, edgeSeconds: 0.75 };

function bandFilter(band: EegOptions["band"], { recording, rateHz }: Feed): Filter {
  if (band === "off") return {};
  const [lowHz, highHz] = band ?? DEFAULT_BAND;
  if (band && Math.max(lowHz, highHz) >= rateHz / 2) {
    throw new InputError({
      file: recording.path,
      cause: `At ${rateHz} samples a second it holds nothing above ${rateHz / 2} Hz, but the band is ${lowHz} to ${highHz} Hz.`,
      remedy: "Lower the band's edges, or give 0 for no upper edge.",
    });
  }
  return {
    lowHz: (lowHz < rateHz / 2 && lowHz) || undefined,
    highHz: (highHz < 0.45 * rateHz || band ? highHz : 0) || undefined,
  };
}

/** A few seconds of unfiltered samples around some of the times. */
async function survey(feed: Feed, times: readonly number[] | undefined, task: Task): Promise<Rows[]> {
  const half = Math.round((SURVEY.seconds * feed.rateHz) / 2);
  const everywhere = (): { stretch: Stretch; sample: number }[] =>
    feed.stretches.flatMap((stretch) => {
      const count = Math.ceil((stretch.end - stretch.first) / (2 * half));
      return Array.from({ length: count }, (_, i) => ({ stretch, sample: stretch.first + 2 * half * i }));
    });
  const places = times ? times.flatMap((time) => locate(feed, time) ?? []) : everywhere();
  const windows: Rows[] = [];
  for (const i of evenSample(places.length, SURVEY.windows)) {
    await checkpoint(task, "Checking the channels", i / places.length);
    const { stretch, sample } = places[i];
    const first = Math.max(stretch.first, Math.min(sample - half, stretch.end - 2 * half));
    windows.push((await readStretch(feed, stretch, first, first + 2 * half)).rows);
  }
  return windows;
}

/** Each channel counts alike, so that one noisy channel cannot hide the hum in the others. */
function findMains(windows: readonly Rows[], rateHz: number): number | undefined {
  const rows = windows.flat().filter((row) => row.length >= 2 * rateHz);
  const levelled = rows.map((row) => scaled(row, 1 / rootMeanSquare(centred(row))));
  return rows.length > 0 ? mainsFrequency(powerSpectrum(levelled, rateHz)) : undefined;
}

function siteOf({ plus, minus }: WiredChannel, electrodes: readonly NamedPlace[]): Site {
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
    remedy:
      "Give electrode positions with the recording's channel names (--electrodes), or a recording with more channels.",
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
  const cleaning = { ...bandFilter(undefined, raw), notchHz: mainsHz };
  const cleaned = windows.map((rows) => {
    const edge =
      rows[0].length > 4 * SURVEY.edgeSeconds * rateHz && mainsHz ? Math.round(SURVEY.edgeSeconds * rateHz) : 0;
    return rows.map((row) =>
      applyFilter(row, cleaning, rateHz, [rateHz | 0, rateHz | 0]).subarray(edge, row.length - edge),
    );
  });
  const faults = findBadChannels(
    cleaned,
    wired.map((channel) => siteOf(channel, electrodes)),
  );
  const reasons = wired.map(({ name, vouched }, c) => options.veto?.(name) ?? (vouched ? undefined : faults[c]));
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

import { centred, rootMeanSquare } from "../../math/rows.js";
import { median } from "../../math/statistics.js";
import type { Task } from "../../task.js";
import { excerpt } from "../../words.js";
import { isSourceDensity, voltsIn, type StoredChannel } from "./channels.js";
import type { StoredRecording } from "./stored.js";

/** In volts, root mean square. Units are a thousand times apart, so this need only be roughly right. */
const USUAL_EEG = 20e-6;
const OPENING_SAMPLES = 4096;

/** The channel, had its file stated a unit of this many volts. */
function inUnit(channel: StoredChannel, volts: number): StoredChannel {
  const factor = volts / (channel.volts ?? 1);
  const { gain, offset = 0 } = channel;
  return { ...channel, unit: "V", volts, gain: gain * factor, offset: offset * factor, unclearUnit: undefined };
}

/** The median over channels of one rate of the size of their first samples, in volts. */
async function openingSize({ channels, segments, samples }: StoredRecording, indices: number[]): Promise<number> {
  const { rateHz } = channels[indices[0]];
  const read = indices.filter((i) => channels[i].rateHz === rateHz);
  const count = Math.min(OPENING_SAMPLES, Math.round(segments[0].duration * rateHz));
  const rows = await samples(Math.round(segments[0].stored * rateHz), count, read);
  return median(rows.map((row, k) => Math.abs(channels[read[k]].gain) * rootMeanSquare(centred(row))).filter(Boolean));
}

/**
 * Gives the channels the units that a side file lists for them. Where the recording states another, either may be the
 * mistake: some converters list every channel in volts. The one that gives the samples the size of EEG is then taken.
 */
export async function withListedUnits(
  recording: StoredRecording,
  units: readonly string[],
  path: string,
  task: Task,
): Promise<readonly StoredChannel[]> {
  const disputes = new Map<string, number[]>();
  const channels = recording.channels.map((channel, i) => {
    const listed = voltsIn(units[i]);
    if (listed === undefined || isSourceDensity(channel.unit)) return channel;
    if (channel.volts === undefined || channel.unclearUnit !== undefined) return inUnit(channel, listed);
    if (channel.volts === listed) return channel;
    const key = `${channel.volts} ${listed}`;
    if (channel.kind === "eeg") disputes.getOrInsert(key, []).push(i);
    return channel;
  });
  for (const indices of disputes.values()) {
    const [unit, own] = [units[indices[0]], channels[indices[0]].volts ?? 1];
    const listed = voltsIn(unit) ?? own;
    const size = await openingSize(recording, indices);
    const oddity = (volts: number): number => Math.abs(Math.log((size * volts) / own / USUAL_EEG));
    const dispute = `${path}: Its unit, ${excerpt(unit)}, is not the recording's own for ${indices.length} channels.`;
    if (oddity(listed) < oddity(own)) {
      task.warn(`${dispute} It is taken, as it gives them the size of EEG.`);
      for (const i of indices) channels[i] = inUnit(channels[i], listed);
    } else task.note(`${dispute} The recording's is kept, as the table's gives them no likelier size.`);
  }
  return channels;
}

export function warnOfUnclearUnits(channels: readonly StoredChannel[], path: string, task: Task): void {
  const unclear = channels.filter(({ kind, unclearUnit }) => kind === "eeg" && unclearUnit !== undefined);
  if (unclear.length === 0) return;
  const [{ name, unclearUnit }] = unclear;
  const fault = unclearUnit ? `have the garbled unit ${excerpt(unclearUnit)}` : "state no unit";
  task.warn(`${path}: ${unclear.length} channels, such as "${name}", ${fault}. Microvolts are assumed.`);
}

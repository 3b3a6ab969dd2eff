import { InputError } from "../../errors.js";
import type { Recording } from "../../model/recording.js";
import type { Task } from "../../task.js";
import { parseNumber } from "../text/number.js";

const DAY = 86_400;
const STAMP = /^(?:(\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[ T]+)?(\d+):([0-5]?\d):([0-5]?\d(?:[.,]\d+)?)$/;

/** What is needed to place marks from another file in a recording. */
export interface TimeAxis {
  readonly rateHz: number;
  readonly start: number;
  readonly end: number;
  /** Of time 0, in seconds since 1970. */
  readonly clock?: number;
  /** The time of a sample, counted from 0 through the whole file. */
  timeOfSample(sample: number): number;
}

/** The rate that most EEG channels have, or most channels where none is EEG. */
function mainRate(channels: Recording["channels"]): number {
  const eeg = channels.filter(({ kind }) => kind === "eeg");
  const counts = new Map<number, number>();
  for (const { rateHz } of eeg.length > 0 ? eeg : channels) counts.set(rateHz, (counts.get(rateHz) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]).at(0)?.[0] ?? NaN;
}

/** The time axis of a recording's EEG channels. Without segments it has no bounds. */
export function timeAxisOf({
  channels,
  segments,
  origin,
}: Pick<Recording, "channels" | "segments" | "origin">): TimeAxis {
  const rateHz = mainRate(channels);
  const timeOfSample = (sample: number): number => {
    let left = sample;
    for (const [i, { start, duration }] of segments.entries()) {
      const count = Math.round(duration * rateHz);
      if (left < count || i === segments.length - 1) return start + left / rateHz;
      left -= count;
    }
    return sample / rateHz;
  };
  const last = segments.at(-1);
  const [start, end] = last ? [segments[0].start, last.start + last.duration] : [-Infinity, Infinity];
  return { rateHz, start, end, clock: origin?.clock, timeOfSample };
}

/** Whether a cell reads like 10:32:15.2, perhaps after a date. */
export function isStamp(cell: string): boolean {
  return STAMP.test(cell);
}

/** Seconds since 1970 at the start of a day. NaN for a date that is none, and undefined where its order is unclear. */
function startOfDay(date: string): number | undefined {
  const parts = date.split(/[-/.]/);
  // Only with points between them is the day always first.
  const [year, month, day] = /^\d\d?\.\d\d?\./.test(date) ? parts.toReversed() : parts;
  return year.length === 4
    ? Date.parse(`${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}T00:00Z`) / 1000
    : undefined;
}

/**
 * The times of a column of stamps. Without a date, 10:32:15 is either the time of day or the time since the start. The
 * heading decides, or else the one reading that puts every mark inside the recording.
 */
export function timesOfStamps(
  stamps: readonly string[],
  heading: string,
  axis: TimeAxis,
  path: string,
  task: Task,
): number[] {
  const refuse = (cause: string, remedy: string): InputError => new InputError({ file: path, cause, remedy });
  const parts = stamps.map((stamp) => STAMP.exec(stamp) ?? []);
  const days = parts.map(([, date]) => {
    const day = date ? startOfDay(date) : NaN;
    if (day !== undefined) return day;
    throw refuse(
      `The order of day, month and year in ${date} is unclear.`,
      "Write dates as 2020-02-01, or leave them out.",
    );
  });
  const elapsed = parts.map(
    ([, , hours, minutes, seconds]) => 3600 * Number(hours) + 60 * Number(minutes) + parseNumber(seconds),
  );
  const { clock, start, end } = axis;
  if (parts.some(([, date]) => date)) {
    if (!days.every(Number.isFinite))
      throw refuse("Not all of its times have a valid date.", "Give all a date, or none.");
    // MNE counts from 1970 when it has no date to count from.
    const zero = days[0] < 365 * DAY ? 0 : (clock ?? (Number.isFinite(end) ? NaN : days[0]));
    if (Number.isNaN(zero))
      throw refuse("Its times are dates, and the recording has no start time.", "Give seconds from the first sample.");
    return elapsed.map((seconds, i) => days[i] - zero + seconds);
  }
  const ofDay = clock === undefined ? undefined : elapsed.map((seconds) => (((seconds - clock) % DAY) + DAY) % DAY);
  const fits = (times: readonly number[]): boolean => times.every((time) => time >= start && time <= end);
  const saysDay = /clock|day/i.test(heading);
  if (/elapsed/i.test(heading) || (!saysDay && !(ofDay && fits(ofDay)))) {
    task.note(`${path}: Times such as ${stamps[0]} are taken to count from the first sample.`);
    return elapsed;
  }
  if (!ofDay || ofDay.some((time) => time + DAY <= end))
    throw refuse(
      "The recording has no start time, or passes these times of day more than once.",
      "Give seconds from the first sample, or write the date too, as 2020-02-01 10:32:15.",
    );
  if (!saysDay && fits(elapsed) && Math.abs(ofDay[0] - elapsed[0]) > 1e-3)
    throw refuse(
      `${stamps[0]} could be the time of day, or the time since the first sample.`,
      'Head the column "clock time" or "elapsed time".',
    );
  task.note(`${path}: Times such as ${stamps[0]} are taken as the time of day.`);
  return ofDay;
}

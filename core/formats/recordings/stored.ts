import { advise, among } from "../../advice.js";
import { InputError } from "../../errors.js";
import type { Mark, Recording, Segment } from "../../model/recording.js";
import type { Task } from "../../task.js";
import type { Files } from "../files.js";
import { damaged } from "../messages.js";
import type { StoredChannel } from "./channels.js";
import type { StoredSamples } from "./samples/slabs.js";

export interface OpenOptions {
  /** Which evoked response to take from a file of several: its name, or its zero-based place. */
  readonly condition?: string | number;
  /** The label that will be looked for. A long file's trigger channel is read only if no annotation has it. */
  readonly event?: string;
}

/** A segment, and how many seconds' worth of samples the file holds before it. */
export interface StoredSegment extends Segment {
  readonly stored: number;
}

/** A channel whose steps are marks. */
export interface Trigger {
  readonly channel: number;
  /** What a stored number means. 0 is no event. */
  code(stored: number): number;
  /** For a line that stands for one kind of event. Otherwise the code is the label. */
  readonly label?: string;
}

/** What a format's reader finds. `openRecording` does the rest, which is the same for all. */
export interface StoredRecording extends Omit<Recording, "path" | "read"> {
  readonly channels: readonly StoredChannel[];
  readonly segments: readonly StoredSegment[];
  readonly samples: StoredSamples;
  /** Trigger channels of one rate, and how many bytes reading them from end to end would cost. */
  readonly triggers?: { readonly lines: readonly Trigger[]; readonly bytes: number };
}

export type RecordingReader = (
  files: Files,
  path: string,
  options: OpenOptions,
  task: Task,
) => Promise<StoredRecording>;

export function checkRate(rateHz: number, path: string): number {
  if (rateHz > 1e-6 && rateHz < 1e8) return rateHz;
  throw damaged(path, `Its sampling rate, ${rateHz} Hz, is impossible.`);
}

/** `count` samples without gaps in time, cut before each sample in `cuts`, where the signal jumps. */
export function cutSegments(count: number, rateHz: number, cuts: readonly number[] = [], start = 0): StoredSegment[] {
  const inner = [...new Set(cuts)].filter((cut) => cut > 0 && cut < count).sort((a, b) => a - b);
  return [0, ...inner].map((first, i) => ({
    start: start + first / rateHz,
    duration: ((inner.at(i) ?? count) - first) / rateHz,
    stored: first / rateHz,
  }));
}

export function pointMark(time: number, label: string): Mark {
  return { time, duration: 0, label };
}

/** With its label as a keyboard types it: accents composed, and plain spaces. */
export function asTyped(mark: Mark): Mark {
  return { ...mark, label: mark.label.normalize().replace(/\p{Zs}/gu, " ") };
}

/** Picks one of a file's evoked responses. Names that occur twice are told apart by a number. */
export function chooseCondition(
  names: readonly string[],
  { condition }: OpenOptions,
  path: string,
): { index: number; condition: string; conditions: string[] } {
  const plain = (name: string): string => name.trim().replace(/\s+/g, " ").toLowerCase();
  const conditions = names.map((name, i) =>
    names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${i + 1})`,
  );
  const places = (test: (name: string, i: number) => boolean): number[] =>
    conditions.flatMap((name, i) => (test(name, i) ? i : []));
  const exact = places((name, i) => condition === undefined || condition === name || condition === i);
  const matches = exact.length > 0 ? exact : places((name) => plain(name) === plain(String(condition)));
  if (matches.length === 1) return { index: matches[0], condition: conditions[matches[0]], conditions };
  throw new InputError({
    file: path,
    cause:
      condition === undefined
        ? `It holds ${names.length} evoked responses.`
        : `It holds no single evoked response named "${condition}".`,
    ...advise`Choose one${among(
      "analysis.condition",
      conditions.map((name) => [name, name]),
    )}: ${conditions.map((name) => `"${name}"`).join(", ")}.`,
  });
}

/** For a file that holds a single evoked response. */
export function onlyCondition(name: string, averaged: number, options: OpenOptions, path: string): Recording["evoked"] {
  const { condition, conditions } = chooseCondition([name], options, path);
  return { condition, conditions, averaged };
}

/** Reads a window of one segment, in the channels' units. */
export function windowReader({ channels, segments, samples }: StoredRecording): Recording["read"] {
  return async (request) => {
    const { first, count } = request;
    if (request.channels.length === 0) return [];
    const rateHz = channels[request.channels[0]]?.rateHz;
    if (request.channels.some((index) => !channels[index] || channels[index].rateHz !== rateHz))
      throw new RangeError("The channels of a window must exist and share one rate.");
    const segment = segments[request.segment] as StoredSegment | undefined;
    const isWhole = [first, count].every((value) => Number.isInteger(value) && value >= 0);
    if (!segment || !isWhole || first + count > Math.round(segment.duration * rateHz))
      throw new RangeError(`${count} samples from ${first} do not lie within segment ${request.segment}.`);
    const values = await samples(Math.round(segment.stored * rateHz) + first, count, request.channels);
    values.forEach((row, k) => {
      const { gain, offset = 0 } = channels[request.channels[k]];
      for (let i = 0; i < count; i++) row[i] = gain * row[i] + offset;
    });
    return values;
  };
}

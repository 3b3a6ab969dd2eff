import { InputError } from "../../errors.js";
import type { Recording } from "../../model/recording.js";
import { readPotentials, type Eeg } from "../../signal/eeg.js";
import { locate, type Traces } from "../../signal/traces.js";
import { inSeconds } from "../../units.js";
import { listed } from "../../words.js";

/** Both in seconds. */
const LONGEST_WINDOW = 120;
const LONGEST_CLIP = 10;

/** A short file is a clip or an average that someone has prepared. */
export function isClip({ segments }: Recording): boolean {
  return segments.reduce((sum, { duration }) => sum + duration, 0) <= LONGEST_CLIP;
}

const seconds = (time: number): string => `${Number(time.toFixed(4))}`;

/** Refuses a time at which nothing was recorded. `slack` is half a sample. */
export function requireRecorded({ path, segments }: Recording, time: number, slack: number): void {
  if (segments.some(({ start, duration }) => time >= start - slack && time < start + duration - slack)) return;
  const spans = segments.map(
    ({ start, duration }) => `${seconds(start)} to ${seconds(start + duration - 2 * slack)} s`,
  );
  throw new InputError({
    file: path,
    cause: `Nothing was recorded at ${inSeconds(time)} s. ${spans.length > 0 ? `It covers ${listed(spans)}.` : "It holds no samples."}`,
    remedy: "Give a time within it, in seconds: from its start, or from the stimulus in an evoked response.",
  });
}

/** The potentials between two times, which must have no gap or join between them. */
export async function readSpan(eeg: Eeg, [from, to]: readonly [number, number], name: string): Promise<Traces> {
  const { rateHz, recording } = eeg.feed;
  const middle = locate(eeg.feed, (from + to) / 2);
  const sampleOf = (time: number): number => Math.round((time - (middle?.stretch.origin ?? 0)) * rateHz);
  const fits = middle && sampleOf(from) >= middle.stretch.first - 1 && sampleOf(to) <= middle.stretch.end;
  if (fits && to - from <= LONGEST_WINDOW) return readPotentials(eeg, middle.stretch, sampleOf(from), sampleOf(to) + 1);
  throw new InputError({
    file: recording.path,
    cause: `The ${name}, ${inSeconds(from)} to ${inSeconds(to)} s, ${fits ? "is too long" : "crosses a gap, a boundary or an end of the recording"}.`,
    remedy: `Choose at most ${LONGEST_WINDOW} s that were recorded in one piece.`,
  });
}

import { labelKey } from "../../../model/marks.js";
import type { Mark } from "../../../model/recording.js";
import { checkpoint, type Task } from "../../../task.js";
import { pointMark, type OpenOptions, type StoredRecording } from "../stored.js";

/** Trigger channels are read unasked only where that takes a moment. */
const QUICK_SCAN_BYTES = 1 << 28;
const VALUES_AT_ONCE = 1 << 18;
/** More steps than this are a waveform or noise, not events. */
const MAX_STEPS = 200_000;
/** Events do not follow each other this closely, in seconds, but for the odd glitch as a port's bits settle. */
const HURRIED = 0.015;
const FEWEST_IN_WAVEFORM = 50;

/** Whether a line's steps are those of a sampled signal: most come on the heels of the last, or go on by one count. */
function isWaveform(steps: readonly Mark[], rateHz: number): boolean {
  if (steps.length < FEWEST_IN_WAVEFORM) return false;
  const share = (test: (step: Mark, last: Mark) => boolean): number =>
    steps.filter((step, i) => i > 0 && test(step, steps[i - 1])).length / steps.length;
  if (share((step, last) => step.time - last.time < Math.max(HURRIED, 2.5 / rateHz)) > 0.75) return true;
  // A slow wave passes through every code, up and down. A counter only climbs, and a task has few codes.
  const [up, down] = [1, -1].map((by) => share((step, last) => Number(step.label) - Number(last.label) === by));
  return up + down > 0.9 && Math.min(up, down) > 0.2 && new Set(steps.map(({ label }) => label)).size > 16;
}

/** A mark wherever a trigger channel steps to a code other than 0. */
export async function triggerMarks(
  recording: StoredRecording,
  path: string,
  { event }: OpenOptions,
  task: Task,
): Promise<Mark[]> {
  const { lines, bytes } = recording.triggers ?? { lines: [], bytes: 0 };
  if (lines.length === 0) return [];
  const { name, rateHz } = recording.channels[lines[0].channel];
  const wanted = event && labelKey(event);
  const isNeeded = wanted !== undefined && !recording.marks.some(({ label }) => labelKey(label) === wanted);
  if (bytes > QUICK_SCAN_BYTES && !isNeeded) {
    task.note(
      `${path}: The file is long, so its trigger channel "${name}" is read only when a code is given as the label to average.`,
    );
    return [];
  }
  const steps = lines.map((): Mark[] => []);
  const channels = lines.map(({ channel }) => channel);
  const step = Math.ceil(VALUES_AT_ONCE / lines.length);
  // A port may idle at a code other than 0, so its first value is no event. A line of one event rests at 0.
  const previous = lines.map(({ label }): number | undefined => (label === undefined ? undefined : 0));
  const total = recording.segments.reduce((sum, { duration }) => sum + duration, 0);
  for (const { start, duration, stored } of recording.segments) {
    const count = Math.round(duration * rateHz);
    for (let first = 0; first < count; first += step) {
      if (first > 0) await checkpoint(task, "Reading triggers", (stored + first / rateHz) / total);
      const rows = await recording.samples(
        Math.round(stored * rateHz) + first,
        Math.min(step, count - first),
        channels,
      );
      lines.forEach((line, k) => {
        for (let i = 0; i < rows[k].length; i++) {
          const code = line.code(rows[k][i]) || 0;
          if (code !== 0 && code !== (previous[k] ?? code))
            steps[k].push(pointMark(start + (first + i) / rateHz, line.label ?? String(code)));
          previous[k] = code;
        }
      });
      if (steps.reduce((sum, { length }) => sum + length, 0) > MAX_STEPS) {
        task.warn(
          `${path}: The trigger channel "${name}" changes over ${MAX_STEPS} times, and is not taken as events.`,
        );
        return [];
      }
    }
  }
  return steps.flatMap((marks, k) => {
    if (!isWaveform(marks, rateHz)) return marks;
    const line = recording.channels[channels[k]].name;
    task.warn(`${path}: The trigger channel "${line}" holds a waveform, not codes, and is not taken as events.`);
    return [];
  });
}

import type { Mark } from "../../../signal/recording.js";
import { checkpoint, type Task } from "../../../task.js";
import { pointMark, type OpenOptions, type StoredRecording } from "../stored.js";

/** Trigger channels are read unasked only where that takes a moment. */
const QUICK_SCAN_BYTES = 1 << 28;
const VALUES_AT_ONCE = 1 << 18;
/** More steps than this are a waveform or noise, not events. */
const MAX_STEPS = 200_000;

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
  const wanted = event?.trim().toLowerCase();
  const isNeeded = wanted !== undefined && !recording.marks.some(({ label }) => label.toLowerCase() === wanted);
  if (bytes > QUICK_SCAN_BYTES && !isNeeded) {
    task.note(`${path}: The file is long, so its trigger channel "${name}" is read only when --event asks for a code.`);
    return [];
  }
  const marks: Mark[] = [];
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
            marks.push(pointMark(start + (first + i) / rateHz, line.label ?? String(code)));
          previous[k] = code;
        }
      });
      if (marks.length > MAX_STEPS) {
        task.warn(
          `${path}: The trigger channel "${name}" changes over ${MAX_STEPS} times, and is not taken as events.`,
        );
        return [];
      }
    }
  }
  return marks;
}

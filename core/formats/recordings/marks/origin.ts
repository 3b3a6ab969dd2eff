// Where time 0 of a file of marks lies in the recording.
import { labelKey } from "../../../model/marks.js";
import type { Mark, Recording } from "../../../model/recording.js";
import type { Task } from "../../../task.js";
import { timeAxisOf } from "../time-axis.js";

export type MarkedRecording = Pick<Recording, "path" | "channels" | "segments" | "origin"> &
  Partial<Pick<Recording, "marks">>;

/** Marks, and what their file says of their time 0. */
export interface ClockedMarks {
  readonly marks: readonly Mark[];
  /** In seconds since 1970. */
  readonly clock?: number;
  /**
   * What they count from if no clock says: "first sample" where the format defines it so, and "acquisition" for MNE's
   * annotations, whose times a cropped recording saves as they were before the crop. A plain table says nothing.
   */
  readonly zero?: "first sample" | "acquisition";
}

/**
 * A cropped FIF file keeps the amplifier's count, so marks without a clock have two readings. The recording's own marks
 * decide, or else which reading keeps them within it, or else their format.
 */
function shiftOfCrop({ marks, zero }: ClockedMarks, recording: MarkedRecording, path: string, task: Task): number {
  const { rateHz, start, end, clock } = timeAxisOf(recording);
  const cropped = (recording.origin?.sample ?? 0) / rateHz;
  if (!cropped || zero === "first sample") return 0;
  const keyOf = (label: string, time: number): string => `${Math.round(time * rateHz)} ${labelKey(label)}`;
  const own = new Set(recording.marks?.map(({ label, time }) => keyOf(label, time)));
  const repeats = (shift: number): number =>
    marks.filter(({ label, time }) => own.has(keyOf(label, time + shift))).length;
  const fits = (shift: number): boolean => marks.every(({ time }) => time + shift >= start && time + shift <= end);
  // Annotations saved from a recording with a date have that date.
  const [usual, other] = zero === "acquisition" && clock === undefined ? [-cropped, 0] : [0, -cropped];
  const from = (shift: number): string =>
    shift === 0 ? "the first sample" : `the start of the acquisition, ${cropped.toFixed(3)} s before the first sample`;
  const counted = (shift: number): string => `${path}: Its times are taken to count from ${from(shift)}`;

  const [better, worse] = repeats(other) > repeats(usual) ? [other, usual] : [usual, other];
  if (repeats(better) > repeats(worse) && 2 * repeats(better) > marks.length) {
    task.note(`${counted(better)}, as they then fall on the recording's own marks.`);
    return better;
  }
  if (zero === "acquisition" && !fits(usual) && fits(other)) {
    task.warn(`${counted(other)}. Counted from ${from(usual)}, some would lie outside the recording.`);
    return other;
  }
  if (fits(other) && (zero === "acquisition" || !fits(usual))) {
    const remedy =
      usual === 0
        ? `If so, subtract ${cropped.toFixed(3)} s from them.`
        : 'If so, give them as a table with the headings "onset" and "label".';
    task.warn(`${counted(usual)}. The file does not say, and they may count from ${from(other)}. ${remedy}`);
  } else task.note(`${counted(usual)}.`);
  return usual;
}

/** The seconds to add to the marks' times to have them on the recording's axis. */
export function shiftOfMarks(found: ClockedMarks, recording: MarkedRecording, path: string, task: Task): number {
  const own = recording.origin?.clock;
  if (found.clock !== undefined && own === undefined && recording.segments.length > 0 && !recording.origin?.sample)
    task.note(`${path}: The recording has no start time to compare with its own. Both are taken to start together.`);
  if (found.clock === undefined || own === undefined) return shiftOfCrop(found, recording, path, task);
  const shift = found.clock - own;
  if (Math.abs(shift) > 1e-3)
    task.note(
      `${path}: Its clock starts ${Math.abs(shift).toFixed(3)} s ${shift > 0 ? "after" : "before"} the recording. The marks are moved to match.`,
    );
  return shift;
}

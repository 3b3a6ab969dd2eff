import { InputError } from "../../../errors.js";
import { withChannelsApart } from "../../../model/marks.js";
import type { Mark } from "../../../model/recording.js";
import type { Task } from "../../../task.js";
import type { FifBlock } from "../../fif/block.js";
import { BLOCK, TAG } from "../../fif/codes.js";
import { readFif } from "../../fif/read.js";
import { extensionOf, type Files } from "../../files.js";
import { readIni } from "../../text/ini.js";
import { readLabelledText } from "../../text/labelled.js";
import { TextReader } from "../../text/reader.js";
import { markersAsMarks, readMarkers } from "../brainvision/markers.js";
import { holdsRecording } from "../fif/index.js";
import { readAnnotations } from "../fif/info.js";
import { identifyRecording } from "../identify.js";
import { openRecording } from "../index.js";
import { asTyped, pointMark } from "../stored.js";
import { timeAxisOf } from "../time-axis.js";
import { parseEventTable } from "./event-table.js";
import { shiftOfMarks, type ClockedMarks, type MarkedRecording } from "./origin.js";

/** The first line of MNE's annotations as text, and as CSV. */
const MNE_ANNOTATIONS = /^(# MNE-Annotations|onset,duration,description)/;

export function holdsMarks(root: FifBlock): boolean {
  return [BLOCK.events, BLOCK.annotations].some((kind) => root.find(kind).length > 0);
}

/** MNE's events: the amplifier's count of the sample, and the trigger's code before and after. */
function fromEvents(events: readonly (readonly number[])[], recording: MarkedRecording): ClockedMarks {
  const { rateHz } = timeAxisOf(recording);
  const first = recording.origin?.sample ?? 0;
  const steps = events.filter(([, , code]) => code !== 0);
  return {
    marks: steps.map(([sample, , code]) => pointMark((sample - first) / rateHz, String(code))),
    zero: "first sample",
  };
}

/** MNE's events as text: three numbers a line, or four where the second is the time in seconds. */
function parseEvents(text: string, path: string): number[][] {
  const reader = new TextReader(text, path);
  const events: number[][] = [];
  while (reader.peek() !== undefined) {
    const row = reader.numberLine(3);
    if (row.length > 4) throw reader.fail(`there are ${row.length} numbers, not 3 or 4.`);
    events.push([row[0], ...row.slice(-2)]);
  }
  return events;
}

export function isEventsName(path: string): boolean {
  return /\.eve$|[-_]eve\.(txt|lst)$/i.test(path);
}

function fromFif(root: FifBlock, recording: MarkedRecording): ClockedMarks {
  const list = root.find(BLOCK.events).at(0)?.numbers(TAG.eventList);
  if (!list) return { ...readAnnotations(root), zero: "acquisition" };
  const events = Array.from({ length: list.length / 3 }, (_, i) => [...list.subarray(3 * i, 3 * i + 3)]);
  return fromEvents(events, recording);
}

async function readClockedMarks(
  files: Files,
  path: string,
  recording: MarkedRecording,
  task: Task,
): Promise<ClockedMarks> {
  const extension = extensionOf(path);
  const axis = timeAxisOf(recording);
  if (extension === "vmrk" || extension === "amrk") {
    const markers = readMarkers(await readIni(files, path, task), task);
    const marks = markersAsMarks(markers, axis.rateHz);
    return {
      marks: marks.map((mark, i) => ({ ...mark, time: axis.timeOfSample(markers[i].sample) })),
      zero: "first sample",
    };
  }
  const root = extension === "fif" ? await readFif(files, path) : undefined;
  if (root && !holdsRecording(root)) return fromFif(root, recording);
  if (await identifyRecording(files, path)) {
    const other = await openRecording(files, path, {}, task);
    const [{ clock, sample } = {}, own] = [other.origin, recording.origin];
    if (sample === undefined || own?.sample === undefined || (clock !== undefined && own.clock !== undefined))
      return { marks: other.marks, clock };
    // Two FIF files without a date still share the amplifier's count.
    const first = sample / timeAxisOf(other).rateHz;
    return { marks: other.marks.map((mark) => ({ ...mark, time: mark.time + first })), zero: "acquisition" };
  }
  const text = await readLabelledText(files, path, task);
  if (isEventsName(path)) return fromEvents(parseEvents(text, path), recording);
  // MNE's annotations as text say when their clock started, in UTC.
  const started = Date.parse(`${/^# orig_time : (.*)$/m.exec(text)?.[1].trim().replace(" ", "T")}Z`) / 1000;
  // Dates, and times of day, are on the recording's axis once they are read. MNE's from 1970 are not dates.
  const isDated = /\d:\d\d:\d\d/.test(text) && !/^(#|1970-)/m.test(text);
  return {
    marks: parseEventTable(text, path, axis, task),
    clock: Number.isNaN(started) ? undefined : started,
    zero: isDated ? "first sample" : MNE_ANNOTATIONS.test(text) ? "acquisition" : undefined,
  };
}

/** The marks of a marker file, a table or another recording, on the time axis of `recording`. */
export async function readMarks(files: Files, path: string, recording: MarkedRecording, task: Task): Promise<Mark[]> {
  const found = await readClockedMarks(files, path, recording, task);
  const shift = shiftOfMarks(found, recording, path, task);
  const marks = withChannelsApart(found.marks)
    .map((mark) => ({ ...asTyped(mark), time: mark.time + shift }))
    .filter(({ time }) => Number.isFinite(time));
  if (marks.length === 0 && recording.segments.length > 0)
    throw new InputError({ file: path, cause: "It holds no marks.", remedy: "Check that it is the right file." });
  marks.sort((a, b) => a.time - b.time);
  const { start, end } = timeAxisOf(recording);
  const outside = marks.filter(({ time, duration }) => time + duration < start || time > end);
  const span = `${recording.path}, which runs from ${Number(start.toFixed(3))} to ${Number(end.toFixed(3))} s`;
  if (outside.length === 0) return marks;
  if (outside.length === marks.length) {
    throw new InputError({
      file: path,
      cause: `Its marks, from ${Number(marks[0].time.toFixed(3))} s on, all lie outside ${span}.`,
      remedy: 'Check that the files belong together. If the times are not seconds, head them "onset (ms)" or "sample".',
    });
  }
  task.warn(`${path}: ${outside.length} of its ${marks.length} marks lie outside ${span}. Check their unit.`);
  return marks;
}

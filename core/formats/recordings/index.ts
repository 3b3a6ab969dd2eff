import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { withChannelsApart } from "../../model/marks.js";
import type { Channel, Mark, Recording } from "../../model/recording.js";
import type { Task } from "../../task.js";
import { excerpt, listed } from "../../words.js";
import type { Files } from "../files.js";
import { withBidsFiles } from "./bids.js";
import type { StoredChannel } from "./channels.js";
import { requireRecording, type RecordingFormat } from "./identify.js";
import { triggerMarks } from "./marks/triggers.js";
import { warnOfReferences, withoutLaplacians } from "./references.js";
import { asTyped, windowReader, type OpenOptions, type RecordingReader, type StoredRecording } from "./stored.js";
import { timeAxisOf } from "./time-axis.js";
import { warnOfUnclearUnits } from "./units.js";

export { readCovariance } from "./fif/covariance.js";
export type { OpenOptions };

const READERS: Readonly<Record<RecordingFormat, () => Promise<RecordingReader>>> = {
  edf: async () => (await import("./edf/index.js")).readEdf,
  brainvision: async () => (await import("./brainvision/index.js")).readBrainVision,
  eeglab: async () => (await import("./eeglab.js")).readEeglab,
  fif: async () => (await import("./fif/index.js")).readFifRecording,
  egi: async () => (await import("./egi/raw.js")).readEgiRaw,
  mff: async () => (await import("./egi/mff.js")).readMff,
  besa: async () => (await import("./besa.js")).readBesa,
  nicolet: async () => (await import("./nicolet.js")).readNicolet,
};

function withoutScale({ name, kind, rateHz, unit, bad, position, implanted, derived }: StoredChannel): Channel {
  return {
    name,
    kind,
    rateHz,
    unit,
    bad,
    ...(position && { position }),
    ...(implanted && { implanted }),
    ...(derived && { derived }),
  };
}

/** A file cut from a longer one often keeps all the marks. A mark may lie up to a sample off either end. */
function marksWithin(recording: StoredRecording, marks: readonly Mark[], path: string, task: Task): Mark[] {
  const { start, end, rateHz } = timeAxisOf(recording);
  const slack = 1 / rateHz || 0;
  const isWithin = ({ time, duration }: Mark): boolean =>
    Number.isFinite(time + duration) && time + duration >= start - slack && time <= end + slack;
  const outside = marks.filter((mark) => !isWithin(mark)).map(({ label }) => label);
  if (outside.length > 0)
    task.warn(`${path}: Marks outside the recorded time are left out: ${listed(outside.map(excerpt), 8)}.`);
  return marks.filter(isWithin);
}

/** Opens a recording of any format that we read. Its samples stay in the file until they are asked for. */
export async function openRecording(files: Files, given: string, options: OpenOptions, task: Task): Promise<Recording> {
  const { format, path } = await requireRecording(files, given);
  const read = await READERS[format]();
  const own = await read(files, path, options, task);
  const stored = await withBidsFiles(files, path, { ...own, marks: withChannelsApart(own.marks) }, task);
  const { segments, evoked, projectors, origin, fiducials, electrodeFile, patient } = stored;
  const channels = withoutLaplacians(stored.channels);
  warnOfUnclearUnits(channels, path, task);
  warnOfReferences(channels, path, task);
  if (typeof options.condition === "string" && !evoked) {
    throw new InputError({
      file: path,
      cause: `It holds no evoked responses, so there is no condition "${options.condition}".`,
      ...advise`Leave out the condition${by("analysis.condition")}. To average the marks of one label, choose that label${by("analysis.events")}.`,
    });
  }
  const marks = [...stored.marks.map(asTyped), ...(await triggerMarks(stored, path, options, task))];
  return {
    path,
    format: stored.format,
    channels: channels.map(withoutScale),
    segments: segments.map(({ start, duration }) => ({ start, duration })),
    marks: marksWithin(stored, marks, path, task).sort((a, b) => a.time - b.time),
    evoked,
    projectors,
    origin,
    fiducials,
    electrodeFile,
    patient,
    read: windowReader(stored),
  };
}

import { openRecording, type OpenOptions } from "../../core/formats/recordings/index.js";
import type { Recording } from "../../core/model/recording.js";
import { memoryFiles, type Contents } from "../formats/support.js";
import { listeningTask } from "../support/run.js";

/** Opens the first of the files, or `options.path`, and keeps what was said about it. */
export async function openFrom(contents: Contents, options: OpenOptions & { path?: string } = {}) {
  const task = listeningTask();
  const recording = await openRecording(memoryFiles(contents), options.path ?? Object.keys(contents)[0], options, task);
  return { ...recording, warnings: task.warnings, notes: task.notes };
}

/** All segments of one channel, joined. */
export async function wholeChannel(recording: Recording, channel: number) {
  const pieces = await Promise.all(
    recording.segments.map(({ duration }, segment) => {
      const count = Math.round(duration * recording.channels[channel].rateHz);
      return recording.read({ segment, first: 0, count, channels: [channel] });
    }),
  );
  return pieces.flatMap(([values]) => Array.from(values));
}

/** Every channel, rounded to a thousandth of a microvolt. */
export function microvolts(recording: Recording) {
  const rounded = (volts: number) => Math.round(volts * 1e9) / 1e3 + 0;
  return Promise.all(
    recording.channels.map(async (_, channel) => (await wholeChannel(recording, channel)).map(rounded)),
  );
}

import type { Files } from "../formats/files.js";
import { openRecording, readCovariance } from "../formats/recordings/index.js";
import { readMarks } from "../formats/recordings/marks/index.js";
import { timeAxisOf } from "../formats/recordings/time-axis.js";
import { median, peakToPeak } from "../math/statistics.js";
import type { Mark, Projector, Recording } from "../model/recording.js";
import { quietTask, type Task } from "../task.js";
import { inMillimetres, type Description } from "./description.js";

const OPENING_SECONDS = 10;
const MAX_OPENING_SAMPLES = 20_000;

function countLabels(marks: readonly Mark[]): { label: string; count: number }[] {
  const counts = new Map<string, number>();
  for (const { label } of marks) counts.set(label, (counts.get(label) ?? 0) + 1);
  return [...counts].map(([label, count]) => ({ label, count })).sort((a, b) => b.count - a.count);
}

function describeProjectors(projectors: readonly Projector[] = []): Record<string, unknown>[] {
  return projectors.map(({ label, active, vectors }) => ({ label, applied: active, vectors: vectors.length }));
}

/** Each channel's first seconds. Their size shows at a glance whether the unit was understood. */
async function readOpening(recording: Recording): Promise<Float64Array[]> {
  const rows: Float64Array[] = [];
  for (const rateHz of new Set(recording.channels.map((channel) => channel.rateHz))) {
    const channels = recording.channels.flatMap((channel, i) => (channel.rateHz === rateHz ? i : []));
    const seconds = Math.min(recording.segments[0].duration, OPENING_SECONDS);
    const count = Math.min(Math.max(1, Math.round(seconds * rateHz)), MAX_OPENING_SAMPLES);
    (await recording.read({ segment: 0, first: 0, count, channels })).forEach((row, k) => (rows[channels[k]] = row));
  }
  return rows;
}

export async function describeRecording(
  files: Files,
  path: string,
  showsPatient: boolean,
  task: Task,
): Promise<Description> {
  const recording = await openRecording(files, path, { condition: 0 }, task);
  const { format, channels, segments, marks, evoked, projectors, electrodeFile, patient } = recording;
  if (channels.length === 0) return describeMarks(files, path, task);
  const { rateHz } = timeAxisOf(recording);
  const seconds = segments.reduce((sum, { duration }) => sum + duration, 0);
  const opening = await readOpening(recording);
  const spans = opening.filter((_, i) => channels[i].kind === "eeg").map(peakToPeak);
  return {
    kind: "recording",
    format,
    patient: showsPatient ? patient : undefined,
    rateHz,
    samples: Math.round(seconds * rateHz),
    seconds,
    eegChannels: spans.length,
    peakToPeakMicrovolts: spans.length > 0 ? 1e6 * median(spans) : undefined,
    conditions: evoked?.conditions,
    condition: evoked?.condition,
    averaged: evoked?.averaged,
    electrodeFile,
    channels: channels.map(({ position, ...channel }, i) => ({
      ...channel,
      firstSample: opening[i][0],
      positionMm: position && inMillimetres(position),
    })),
    segments,
    projectors: describeProjectors(projectors),
    labels: countLabels(marks),
    marks,
  };
}

/** Without their recording, marks that count samples cannot be given in seconds, so they are shown at a rate of 1. */
export async function describeMarks(files: Files, path: string, task: Task): Promise<Description> {
  const at = (rateHz: number, listener: Task): Promise<Mark[]> => {
    const channels = [{ name: "", kind: "eeg" as const, rateHz, unit: "V", bad: false }];
    return readMarks(files, path, { path, channels, segments: [] }, listener);
  };
  const marks = await at(1, task);
  const countsSamples = (await at(2, quietTask)).some(({ time }, i) => time !== marks[i].time);
  return { kind: "marks", timeUnit: countsSamples ? "samples" : "s", labels: countLabels(marks), marks };
}

export async function describeCovariance(files: Files, path: string): Promise<Description> {
  const { names, matrix, bad, projectors } = await readCovariance(files, path);
  return {
    kind: "covariance",
    format: "FIF",
    bad,
    channels: names.map((name, i) => ({ name, variance: matrix[i * (names.length + 1)] })),
    projectors: describeProjectors(projectors),
  };
}

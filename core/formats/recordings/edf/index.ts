import type { Task } from "../../../task.js";
import type { ByteSource } from "../../files.js";
import { damaged } from "../../messages.js";
import { inAssumedMicrovolts, labelledChannel, type StoredChannel } from "../channels.js";
import { storedInSlabs, type StoredSamples } from "../samples/slabs.js";
import type { RecordingReader, StoredRecording, StoredSegment } from "../stored.js";
import { readEdfAnnotations } from "./annotations.js";
import { readEdfHeader, type EdfHeader, type EdfSignal } from "./header.js";

/** Writers round a record's onset, some to the millisecond. */
const ONSET_ROUNDING = 0.001;
/** A record this much earlier than the end of the last is more than a drifting clock. */
const OVERLAP = 0.02;
/** BioSemi keeps the amplifier's state in the bits above these. */
const BDF_TRIGGER_BITS = 0xffff;

function toChannels(signals: readonly EdfSignal[], header: EdfHeader, path: string, task: Task): StoredChannel[] {
  return signals.map(({ label, unit, step, zero, samples }): StoredChannel => {
    const rateHz = Number((samples / header.recordSeconds).toPrecision(12));
    const channel = (unit === "" ? inAssumedMicrovolts : labelledChannel)(label, rateHz, unit);
    if (step !== 0 && Number.isFinite(step + zero))
      return { ...channel, gain: channel.gain * step, offset: channel.gain * zero };
    task.warn(`${path}: "${label}" has no usable range in the header, so its size is unknown. It is marked bad.`);
    return { ...channel, bad: true };
  });
}

/** Records make one segment for as long as each starts where the last ended. Times count from `zero`. */
function toSegments(header: EdfHeader, onsets: Float64Array, zero: number, path: string, task: Task): StoredSegment[] {
  const { records, recordSeconds, variant, signals } = header;
  const fastest = Math.max(...signals.map(({ samples, isAnnotation }) => (isAnnotation ? 0 : samples)));
  const tolerance = Math.max(ONSET_ROUNDING, recordSeconds / fastest / 2);
  const starts = [{ record: 0, start: 0 }];
  if (variant === "+D" && onsets.length === 0)
    throw damaged(path, "It is marked as discontinuous, but has no annotations to say where its gaps are.");
  for (let record = 0; record < onsets.length; record++) {
    const last = starts[starts.length - 1];
    const start = onsets[record] - zero;
    const late = start - last.start - (record - last.record) * recordSeconds;
    if (variant === "+D" && !(late > -OVERLAP)) {
      const fault = Number.isNaN(late) ? "does not say when it starts" : "starts before the previous one ends";
      throw damaged(path, `Record ${record + 1} of this discontinuous recording ${fault}.`);
    }
    // In a file marked continuous, only a plain jump from one record to the next outweighs the header.
    const jumps = variant === "+D" || onsets[record] - onsets[record - 1] - recordSeconds > OVERLAP;
    if (late > tolerance && jumps) starts.push({ record, start });
  }
  if (variant !== "+D" && starts.length > 1)
    task.warn(`${path}: It is marked as continuous, but its records' own times show gaps. The gaps are kept.`);
  return starts.map(({ record, start }, i) => ({
    start,
    duration: ((starts.at(i + 1)?.record ?? records) - record) * recordSeconds,
    stored: record * recordSeconds,
  }));
}

function storedInRecords(source: ByteSource, header: EdfHeader, signals: readonly EdfSignal[]): StoredSamples {
  return async (first, count, channels) => {
    const { samples, bytes } = signals[channels[0]];
    const slab = {
      source,
      type: header.isBdf ? ("i3" as const) : ("i2" as const),
      littleEndian: true,
      blocks: header.records,
      samples,
      blockStride: header.recordBytes,
      sampleStride: bytes / samples,
      start: (channel: number) => signals[channel].start,
    };
    return storedInSlabs([slab])(first, count, channels);
  };
}

function findTriggers(signals: readonly EdfSignal[], header: EdfHeader): StoredRecording["triggers"] {
  const channel = signals.findIndex(({ label }) => /^(status|trigger)$/i.test(label));
  if (channel < 0) return undefined;
  const { step, zero } = signals[channel];
  const code = (stored: number): number =>
    header.isBdf ? stored & BDF_TRIGGER_BITS : Math.round(step * stored + zero);
  return { lines: [{ channel, code }], bytes: header.records * header.recordBytes };
}

/** EDF (Kemp et al. 1992), EDF+ (Kemp and Olivan 2003), and BioSemi's 24-bit forms of both. */
export const readEdf: RecordingReader = async (files, path, _options, task) => {
  const source = await files.open(path);
  const header = await readEdfHeader(source, task);
  const signals = header.signals.filter(({ isAnnotation }) => !isAnnotation);
  const { onsets, marks } = await readEdfAnnotations(source, header, task);
  // The header's start time has whole seconds only. The first record says how much later the first sample came.
  const zero = signals.length > 0 ? onsets[0] || 0 : 0;
  return {
    format: `${header.isBdf ? "BDF" : "EDF"}${header.variant}`,
    channels: toChannels(signals, header, path, task),
    segments: signals.length > 0 ? toSegments(header, onsets, zero, path, task) : [],
    marks: marks.map((mark) => ({ ...mark, time: mark.time - zero })),
    origin: { clock: header.clock === undefined ? undefined : header.clock + zero },
    patient: header.patient,
    samples: storedInRecords(source, header, signals),
    triggers: findTriggers(signals, header),
  };
};

import type { Mark } from "../../../model/recording.js";
import { checkpoint, type Task } from "../../../task.js";
import type { ByteSource } from "../../files.js";
import { decodeLabel } from "../../text/decode.js";
import type { EdfHeader } from "./header.js";

const RECORDS_AT_ONCE = 4096;
const SLOT_BYTES_AT_ONCE = 1 << 22;
const TEXT_END = "\x14";
const DURATION_START = "\x15";
const ONSET = /^[+-]\d*[.,]?\d+\.?$/;

export interface EdfAnnotations {
  /** When each record starts, in seconds after the header's start time. NaN if it does not say. */
  readonly onsets: Float64Array;
  /** On the same clock. */
  readonly marks: readonly Mark[];
}

/** The time-stamped annotation lists of one slot. Each is an onset, perhaps a duration, and texts, and ends in a 0. */
function* annotationLists(slot: Uint8Array): Generator<string> {
  for (let at = 0; at < slot.length; at++) {
    if (slot[at] === 0) continue;
    const zero = slot.indexOf(0, at);
    const end = zero < 0 ? slot.length : zero;
    yield decodeLabel(slot.subarray(at, end));
    at = end;
  }
}

export async function readEdfAnnotations(source: ByteSource, header: EdfHeader, task: Task): Promise<EdfAnnotations> {
  const signals = header.signals.filter(({ isAnnotation }) => isAnnotation);
  const onsets = new Float64Array(signals.length > 0 ? header.records : 0).fill(NaN);
  const marks: Mark[] = [];
  const unreadable: number[] = [];
  const take = (list: string, record: number, keepsTime: boolean): void => {
    const [stamp, ...texts] = list.split(TEXT_END);
    const [onset, length = "0"] = stamp.split(DURATION_START);
    const [time, duration] = [onset, length].map((text) => Number(text.replace(",", ".")));
    if (!ONSET.test(onset) || !Number.isFinite(time + duration) || texts.length === 0) {
      if (list.trim() !== "") unreadable.push(record);
      return;
    }
    if (keepsTime && texts[0] === "") onsets[record] = time;
    // Some exporters leave out the 0 after the record's own time, so that the next list's onset looks like a text.
    const next = keepsTime && texts[0] === "" && texts.length > 3 && ONSET.test(texts[1].split(DURATION_START)[0]);
    if (next) return take(texts.slice(1).join(TEXT_END), record, false);
    for (const text of texts) if (text.trim() !== "") marks.push({ time, duration, label: text.trim() });
  };
  for (const signal of signals) {
    const step = Math.min(RECORDS_AT_ONCE, Math.ceil(SLOT_BYTES_AT_ONCE / signal.bytes));
    for (let first = 0; first < header.records; first += step) {
      if (first > 0) await checkpoint(task, "Reading annotations", first / header.records);
      const count = Math.min(step, header.records - first);
      const slots = await source.gather(
        signal.start + first * header.recordBytes,
        signal.bytes,
        header.recordBytes,
        count,
      );
      for (let i = 0; i < count; i++) {
        let keepsTime = signal === signals[0];
        for (const list of annotationLists(slots.subarray(i * signal.bytes, (i + 1) * signal.bytes))) {
          take(list, first + i, keepsTime);
          keepsTime = false;
        }
      }
    }
  }
  if (unreadable.length > 0) {
    const place = `the first in record ${unreadable[0] + 1}`;
    task.warn(`${source.path}: ${unreadable.length} annotations have no readable time and are left out, ${place}.`);
  }
  return { onsets, marks };
}

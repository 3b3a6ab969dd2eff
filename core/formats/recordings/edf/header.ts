import { InputError } from "../../../errors.js";
import type { Task } from "../../../task.js";
import type { ByteSource } from "../../files.js";
import { damaged } from "../../messages.js";
import { decodeLabel } from "../../text/decode.js";
import { checkRate } from "../stored.js";

const FIXED_BYTES = 256;
const BDF_FIRST_BYTE = 0xff;

export interface EdfSignal {
  readonly label: string;
  readonly unit: string;
  readonly isAnnotation: boolean;
  /** physical = `step` · digital + `zero`. Not finite when the header's ranges are unusable. */
  readonly step: number;
  readonly zero: number;
  /** In each record. */
  readonly samples: number;
  /** Where its first record's samples lie in the file, and how many bytes they take. */
  readonly start: number;
  readonly bytes: number;
}

export interface EdfHeader {
  readonly isBdf: boolean;
  /** "+C" is continuous, "+D" may have gaps, and "" is the older format. */
  readonly variant: "" | "+C" | "+D";
  readonly patient: string;
  /** Seconds since 1970, by the recorder's clock. */
  readonly clock?: number;
  readonly records: number;
  readonly recordSeconds: number;
  readonly recordBytes: number;
  readonly signals: readonly EdfSignal[];
}

export function startsAsEdf(start: Uint8Array): boolean {
  const version = decodeLabel(start.subarray(0, 8));
  const hasDate = /^.\d\D.\d\D/.test(decodeLabel(start.subarray(168, 176)));
  return (start[0] === BDF_FIRST_BYTE && version.endsWith("BIOSEMI")) || (version === "0       " && hasDate);
}

/** Some writers follow their locale, with a decimal comma. */
function toNumber(text: string): number {
  return text === "" ? NaN : Number(text.replace(",", "."));
}

function toClock(date: string, time: string): number | undefined {
  const [day, month, year, hour, minute, second] = `${date}.${time}`.split(/[.:/-]/).map(toNumber);
  const clock = Date.UTC(year + (year < 85 ? 2000 : 1900), month - 1, day, hour, minute, second) / 1000;
  return Number.isFinite(clock) ? clock : undefined;
}

/** The header lists one field for all signals, then the next field. */
function parseSignals(bytes: Uint8Array, count: number, sampleBytes: number, path: string): EdfSignal[] {
  let start = FIXED_BYTES * (count + 1);
  return Array.from({ length: count }, (_, i) => {
    const field = (before: number, width: number): string =>
      decodeLabel(bytes.subarray(before * count + i * width, before * count + (i + 1) * width)).trim();
    const label = field(0, 16);
    const [physicalMin, physicalMax, digitalMin, digitalMax, samples] = [104, 112, 120, 128, 216].map((before) =>
      toNumber(field(before, 8)),
    );
    if (!Number.isInteger(samples) || samples < 1)
      throw damaged(path, `Its header gives signal ${i + 1} ("${label}") "${field(216, 8)}" samples in each record.`);
    const step = (physicalMax - physicalMin) / (digitalMax - digitalMin);
    const isAnnotation = /^[EB]DF Annotations$/i.test(label);
    const zero = physicalMin - step * digitalMin;
    const signal = {
      label,
      unit: field(96, 8),
      isAnnotation,
      step,
      zero,
      samples,
      start,
      bytes: samples * sampleBytes,
    };
    start += signal.bytes;
    return signal;
  });
}

function countRecords(stated: number, held: number, path: string, task: Task): number {
  if (held === 0) throw damaged(path, "It ends before its first whole record of samples.");
  if (stated === -1 || stated === 0) {
    task.warn(`${path}: The recording was not closed properly. Its ${held} whole records are read.`);
    return held;
  }
  if (stated > held) {
    throw new InputError({
      file: path,
      cause: `The file is cut short: its header promises ${stated} records, and it holds ${held}.`,
      remedy: "Copy it again. If the recording did end there, correct the count with EDFbrowser's header editor.",
    });
  }
  if (stated < held) task.warn(`${path}: ${held - stated} records beyond the header's count of ${stated} are ignored.`);
  return stated;
}

export async function readEdfHeader(source: ByteSource, task: Task): Promise<EdfHeader> {
  const { path } = source;
  const fixed = await source.read(0, FIXED_BYTES);
  const text = (at: number, width: number): string => decodeLabel(fixed.subarray(at, at + width)).trim();
  const isBdf = fixed[0] === BDF_FIRST_BYTE;
  if (fixed.length < FIXED_BYTES || !(isBdf || text(0, 8) === "0"))
    throw damaged(path, "It does not start with a whole EDF or BDF header.");
  const field = (what: string, at: number, width: number, isValid: (value: number) => boolean): number => {
    const value = toNumber(text(at, width));
    if (isValid(value)) return value;
    throw damaged(path, `Its header gives "${text(at, width)}" as ${what}, at byte ${at}.`);
  };
  const count = field("the number of signals", 252, 4, (n) => Number.isInteger(n) && n > 0 && n < 1e4);
  const headerBytes = field(`its own length for ${count} signals`, 184, 8, (n) => n === FIXED_BYTES * (count + 1));
  const stated = field("the number of records", 236, 8, (n) => Number.isInteger(n) && n >= -1);
  if (source.size < headerBytes) throw damaged(path, `It is cut short within the header of its ${count} signals.`);
  const signals = parseSignals(await source.read(FIXED_BYTES, FIXED_BYTES * count), count, isBdf ? 3 : 2, path);
  const sampled = signals.filter(({ isAnnotation }) => !isAnnotation);
  const recordSeconds = field("a record's duration", 244, 8, (s) => s > 0 || (s === 0 && sampled.length === 0));
  for (const { samples } of sampled) checkRate(samples / recordSeconds, path);
  const recordBytes = signals.reduce((sum, { bytes }) => sum + bytes, 0);
  return {
    isBdf,
    variant: (["+C", "+D"] as const).find((variant) => variant === text(195, 2)) ?? "",
    patient: text(8, 80),
    clock: toClock(text(168, 8), text(176, 8)),
    records: countRecords(stated, Math.floor((source.size - headerBytes) / recordBytes), path, task),
    recordSeconds,
    recordBytes,
    signals,
  };
}

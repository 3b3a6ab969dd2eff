import { closeSync, ftruncateSync, openSync, writeSync } from "node:fs";

export interface TestMark {
  time: number;
  duration?: number;
  label: string;
}

interface Layout {
  signals: { label: string; rateHz: number; unit?: string }[];
  marks?: TestMark[];
  /** Makes the file EDF+D. Records last one second. */
  recordOnsets?: number[];
  patient?: string;
  startTime?: string;
  bdf?: boolean;
  /** The largest value that fits, in microvolts. */
  range?: number;
}

interface Encoder {
  header: Buffer;
  record(index: number, volts: (signal: number, sample: number) => number): Buffer;
  /** The annotations of a record, which fill its last `slotBytes`. */
  slot(record: number): Buffer;
  recordBytes: number;
  slotBytes: number;
  /** The records that hold marks. */
  marked: ReadonlyMap<number, string>;
}

/** Encodes an EDF+ or BDF+ file piece by piece, from the specification and not from our reader. */
function encoder(layout: Layout, records: number): Encoder {
  const { signals, marks = [], recordOnsets, bdf = false, range = 3276.7 } = layout;
  const width = bdf ? 3 : 2;
  const top = 2 ** (8 * width - 1) - 1;
  const onsetOf = (record: number): number => recordOnsets?.[record] ?? record;
  const recordOf = ({ time }: TestMark): number =>
    Math.max(0, recordOnsets?.findLastIndex((onset) => onset <= time) ?? Math.min(Math.floor(time), records - 1));
  const stamp = (seconds: number): string => `${seconds < 0 ? "" : "+"}${Number(seconds.toFixed(7))}`;
  const lists = new Map<number, string>();
  for (const mark of marks) {
    const list = `${stamp(mark.time)}${mark.duration ? `\x15${mark.duration}` : ""}\x14${mark.label}\x14\0`;
    lists.set(recordOf(mark), (lists.get(recordOf(mark)) ?? "") + list);
  }
  const slotSamples = 12 + Math.max(0, ...[...lists.values()].map((list) => Buffer.byteLength(list)));
  const all = [...signals, { label: `${bdf ? "B" : "E"}DF Annotations`, rateHz: slotSamples, unit: "" }];
  const column = (size: number, value: (signal: (typeof all)[number]) => string | number): string =>
    all.map((signal) => String(value(signal)).padEnd(size)).join("");
  const header = Buffer.from(
    [
      bdf ? "\xffBIOSEMI" : "0       ",
      (layout.patient ?? "X X X X").padEnd(80),
      "Startdate X X X X".padEnd(80),
      `01.02.20${layout.startTime ?? "10.00.00"}`,
      String(256 * (all.length + 1)).padEnd(8),
      `${bdf ? "B" : "E"}DF+${recordOnsets ? "D" : "C"}`.padEnd(44),
      `${String(records).padEnd(8)}1       ${String(all.length).padEnd(4)}`,
      column(16, ({ label }) => label),
      column(80, () => ""),
      column(8, ({ unit }) => unit ?? "uV"),
      ...[-range, range, -top, top].map((limit) => column(8, () => limit)),
      column(80, () => ""),
      column(8, ({ rateHz }) => rateHz),
      column(32, () => ""),
    ].join(""),
    "latin1",
  );
  const recordBytes = width * all.reduce((sum, { rateHz }) => sum + rateHz, 0);
  const slotBytes = width * slotSamples;
  const slot: Encoder["slot"] = (record) =>
    Buffer.from(`${stamp(onsetOf(record))}\x14\x14\0${lists.get(record) ?? ""}`);
  const record: Encoder["record"] = (index, volts) => {
    const bytes = Buffer.alloc(recordBytes);
    let at = 0;
    signals.forEach(({ rateHz }, signal) => {
      for (let i = 0; i < rateHz; i++) {
        const digital = Math.round((volts(signal, i) * 1e6 * top) / range);
        at = bytes.writeIntLE(Math.max(-top, Math.min(top, digital)), at, width);
      }
    });
    slot(index).copy(bytes, at);
    return bytes;
  };
  return { header, record, slot, recordBytes, slotBytes, marked: lists };
}

/** Samples are in volts, and are padded with zeros to whole seconds. Rates are whole numbers. */
export function encodeEdf(
  file: Omit<Layout, "signals"> & { signals: (Layout["signals"][number] & { samples: ArrayLike<number> })[] },
): Uint8Array {
  const { signals } = file;
  const records = Math.max(1, ...signals.map(({ samples, rateHz }) => Math.ceil(samples.length / rateHz)));
  const { header, record } = encoder(file, records);
  const body = Array.from({ length: records }, (_, index) =>
    record(index, (signal, i) => signals[signal].samples[index * signals[signal].rateHz + i] ?? 0),
  );
  return Buffer.concat([header, ...body]);
}

/** A sparse file of any length. The seconds for which `record` gives nothing are zeros, and take no room on the disk. */
export function writeLongEdf(
  path: string,
  file: {
    names: string[];
    rateHz: number;
    seconds: number;
    marks: TestMark[];
    /** Gives every record its time, as recorders do, at the price of a page of the disk each. */
    stampsAll?: boolean;
    record(second: number): ArrayLike<number>[] | undefined;
  },
): void {
  const signals = file.names.map((label) => ({ label, rateHz: file.rateHz }));
  const { header, record, slot, recordBytes, slotBytes, marked } = encoder(
    { signals, marks: file.marks },
    file.seconds,
  );
  const descriptor = openSync(path, "w");
  const put = (bytes: Uint8Array, at: number): number => writeSync(descriptor, bytes, 0, bytes.length, at);
  put(header, 0);
  for (let second = 0; second < file.seconds; second++) {
    const rows = file.record(second);
    const at = header.length + second * recordBytes;
    if (rows)
      put(
        record(second, (signal, i) => rows[signal][i]),
        at,
      );
    else if (second === 0 || file.stampsAll || marked.has(second)) put(slot(second), at + recordBytes - slotBytes);
  }
  ftruncateSync(descriptor, header.length + file.seconds * recordBytes);
  closeSync(descriptor);
}

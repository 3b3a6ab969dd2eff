import type { Rows } from "../../../math/rows.js";
import type { Mark } from "../../../model/recording.js";

/** Microvolts at full scale, which makes one step 0.1 µV. */
const RANGE = 3276.7;
const FULL_SCALE = 32767;

/** A continuous EDF+ file that names no patient. The rate is a whole number, and the rows, in volts, last whole seconds. */
export function writeEdf(names: readonly string[], rows: Rows, rateHz: number, marks: readonly Mark[]): Uint8Array {
  const encoder = new TextEncoder();
  const notes = Array.from({ length: rows[0].length / rateHz }, (_, second) => {
    const own = marks.filter(({ time }) => Math.floor(time) === second);
    return encoder.encode(
      `+${second}\x14\x14\0${own.map(({ time, label }) => `+${time.toFixed(4)}\x14${label}\x14\0`).join("")}`,
    );
  });
  const noteSamples = Math.ceil(Math.max(...notes.map(({ length }) => length)) / 2);
  const field = (width: number, ...values: (string | number)[]): string =>
    values.map((value) => String(value).padEnd(width).slice(0, width)).join("");
  const each = (width: number, signal: string | number, annotations = signal): string =>
    field(width, ...names.map(() => signal), annotations);
  const header = encoder.encode(
    [
      field(8, 0) + field(80, "X X X X", "Startdate X X X X") + field(8, "01.01.85", "00.00.00"),
      field(8, 256 * (names.length + 2)) + field(44, "EDF+C") + field(8, notes.length, 1) + field(4, names.length + 1),
      field(16, ...names, "EDF Annotations") + each(80, "") + each(8, "uV", ""),
      each(8, -RANGE, -1) + each(8, RANGE, 1) + each(8, -FULL_SCALE, -32768) + each(8, FULL_SCALE),
      each(80, "") + each(8, rateHz, noteSamples) + each(32, ""),
    ].join(""),
  );
  const recordBytes = 2 * (names.length * rateHz + noteSamples);
  const bytes = new Uint8Array(header.length + notes.length * recordBytes);
  const view = new DataView(bytes.buffer);
  bytes.set(header);
  notes.forEach((note, second) => {
    let at = header.length + second * recordBytes;
    for (const row of rows) {
      for (let i = second * rateHz; i < (second + 1) * rateHz; i++, at += 2)
        view.setInt16(at, Math.round(FULL_SCALE * Math.max(-1, Math.min(1, (1e6 * row[i]) / RANGE))), true);
    }
    bytes.set(note, at);
  });
  return bytes;
}

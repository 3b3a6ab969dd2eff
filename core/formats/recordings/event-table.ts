import { InputError } from "../../errors.js";
import type { Mark, Recording } from "../../signal/recording.js";
import type { Task } from "../../task.js";
import { findHeader, isComment, numberReader, splitTable, type Header, type Row, type Table } from "../table.js";
import { excerpt, parseNumber } from "../text.js";

/** What is needed to place a table's marks in a recording. */
export interface TimeAxis {
  readonly rateHz: number;
  /** The time of a sample, counted from 0 through the whole file. */
  timeOfSample(sample: number): number;
}

/** The label of marks in a table that gives none. */
const UNLABELLED = "event";

const UNIT_WORDS = "s|secs?|seconds?|ms|msec|milliseconds?|min|minutes?|samples?";
const timed = (names: string): RegExp => new RegExp(`^(?:${names})(?:in)?(?:${UNIT_WORDS})?$`);
const PATTERNS = {
  time: [
    timed("onset|onsettime"),
    timed("time|start|starttime|begin|t|zeit|temps"),
    timed("latency"),
    /^(s|secs?|seconds|ms)$/,
    /^samples?$/,
  ],
  duration: timed("duration|dur|length"),
  label: [
    /^trialtype$/,
    /^(label|description|annotation|text)$/,
    /^(event|eventtype|type|marker|mark|name)$/,
    /^(value|code|comment)$/,
  ],
};
const SECONDS_IN: readonly [RegExp, number][] = [
  [/^(ms|msec|milliseconds?)$/, 1e-3],
  [/^(min|minutes?)$/, 60],
  [/^(s|secs?|seconds?|(h+:)?mm:ss.*|)$/, 1],
];
const MISSING = /^(n\/a|na|nan|)$/i;
const ELAPSED = /^(\d+):([0-5]?\d):([0-5]?\d(?:[.,]\d+)?)$/;

type Columns = Pick<Header<keyof typeof PATTERNS>, "line" | "columns">;

function refusal(table: Table, cause: string): InputError {
  const remedy = 'Give a table with the headings "onset", in seconds from the first sample, and "label".';
  return new InputError({ file: table.path, cause, remedy });
}

/** Seconds in one unit of a column, by its heading, or "samples". */
function unitOf(table: Table, heading: string): number | "samples" {
  const plain = heading.toLowerCase().trim();
  const bracketed = /[([](?:in )?([^()[\]]*)[)\]]$/.exec(plain)?.[1].trim();
  const word =
    bracketed ?? new RegExp(`(?:^|[^a-z]|onset|time|latency|duration)(${UNIT_WORDS})$`).exec(plain)?.[1] ?? "";
  if (/^samples?$/.test(word)) return "samples";
  // EEGLAB's latencies are samples, and other programs' are seconds or milliseconds.
  const seconds = word === "" && plain === "latency" ? undefined : SECONDS_IN.find(([name]) => name.test(word))?.[1];
  if (seconds === undefined) throw refusal(table, `The unit of the column ${excerpt(heading)} is unclear.`);
  return seconds;
}

/** Without headings: times alone, or with a label before or after, or MNE's onset, duration and label. */
function guessColumns(table: Table): Columns {
  const cells = table.head.find((row) => !isComment(row))?.cells ?? [];
  const shape = cells.map((cell) => (Number.isNaN(parseNumber(cell)) && !ELAPSED.test(cell) ? "t" : "n")).join("");
  const layouts: Record<string, Columns["columns"] | undefined> = {
    n: { time: 0 },
    nt: { time: 0, label: 1 },
    tn: { label: 0, time: 1 },
    nnt: { time: 0, duration: 1, label: 2 },
  };
  const columns = layouts[shape];
  if (!columns) throw refusal(table, "It has no heading that names a column of times.");
  return { line: 0, columns };
}

/** A table of events, as BIDS, MNE, EDFbrowser or a spreadsheet saves it. */
export function parseEventTable(text: string, path: string, axis: TimeAxis, task: Task): Mark[] {
  const table = splitTable(text, path);
  const { line, columns } = findHeader(table, PATTERNS, ["time"]) ?? guessColumns(table);
  const headings = table.head.find((row) => row.line === line)?.cells ?? [];
  const { time: timeColumn = 0, duration: durationColumn, label: labelColumn } = columns;
  const timeUnit = unitOf(table, headings[timeColumn] ?? "");
  const durationHeading = headings[durationColumn ?? -1] ?? "";
  const durationUnit = /^(duration|dur|length|)$/i.test(durationHeading) ? timeUnit : unitOf(table, durationHeading);
  if (line === 0) task.note(`${path}: It has no headings. Its times are taken as seconds from the first sample.`);
  if (timeUnit === "samples") task.note(`${path}: Its samples are taken to count from 0.`);
  if (labelColumn === undefined) task.note(`${path}: It has no labels. Every mark is labelled "${UNLABELLED}".`);
  const numberAt = numberReader(table);
  const cell = (row: Row, column = -1): string => (MISSING.test(row.cells[column] ?? "") ? "" : row.cells[column]);
  const timeOf = (row: Row): number => {
    const parts = ELAPSED.exec(cell(row, timeColumn))?.slice(1).map(parseNumber);
    if (parts) return 3600 * parts[0] + 60 * parts[1] + parts[2];
    const value = numberAt(row, timeColumn);
    return timeUnit === "samples" ? axis.timeOfSample(value) : timeUnit * value;
  };
  // BIDS leaves the type out where only a trigger's value is known.
  const valueColumn = headings.indexOf("value");
  const marks: Mark[] = [];
  for (const row of table.rows()) {
    if (row.line <= line || isComment(row)) continue;
    if (cell(row, timeColumn) === "") {
      task.warn(`${path}: Line ${row.line} has no time, and is left out.`);
      continue;
    }
    if (row.cells.length > headings.length && line > 0 && table.separator === ",")
      throw refusal(table, `Line ${row.line} has more cells than there are headings, perhaps through a decimal comma.`);
    const length = durationColumn !== undefined && cell(row, durationColumn) !== "" ? numberAt(row, durationColumn) : 0;
    // Where spaces part the columns, a last label may have several words.
    const isLast =
      table.separator === " " && labelColumn === (line > 0 ? headings.length : Object.keys(columns).length) - 1;
    const label = (isLast ? row.cells.slice(labelColumn).join(" ") : cell(row, labelColumn)) || cell(row, valueColumn);
    const duration = Math.max(0, durationUnit === "samples" ? length / axis.rateHz : length * durationUnit);
    marks.push({ time: timeOf(row), duration, label: label || UNLABELLED });
  }
  if (marks.length > 0 && [...table.rows()].some((row) => ELAPSED.test(cell(row, timeColumn))))
    task.warn(`${path}: Times such as 00:12:30 are taken as time since the first sample, not as the time of day.`);
  return marks;
}

/** The time axis of a recording's EEG channels. */
export function timeAxisOf({ channels, segments }: Pick<Recording, "channels" | "segments">): TimeAxis {
  const rateHz = (channels.find(({ kind }) => kind === "eeg") ?? channels.at(0))?.rateHz ?? NaN;
  const timeOfSample = (sample: number): number => {
    let left = sample;
    for (const [i, { start, duration }] of segments.entries()) {
      const count = Math.round(duration * rateHz);
      if (left < count || i === segments.length - 1) return start + left / rateHz;
      left -= count;
    }
    return NaN;
  };
  return { rateHz, timeOfSample };
}

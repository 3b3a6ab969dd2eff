import { InputError } from "../../../errors.js";
import type { Mark } from "../../../model/recording.js";
import type { Task } from "../../../task.js";
import { excerpt } from "../../../words.js";
import { decodeText } from "../../text/decode.js";
import { parseNumber } from "../../text/number.js";
import { AXES } from "../../text/table-points.js";
import {
  findHeader,
  isComment,
  numberReader,
  splitTable,
  type Header,
  type Row,
  type Table,
} from "../../text/table.js";
import { isStamp, timesOfStamps, type TimeAxis } from "../time-axis.js";

/** The label of marks in a table that gives none. */
const UNLABELLED = "event";

const UNIT_WORDS = "s|secs?|seconds?|ms|msec|milliseconds?|min|minutes?|samples?";
const UNIT_CELL = new RegExp(`^[([]?(${UNIT_WORDS})[)\\]]?$`, "i");
const timed = (names: string): RegExp => new RegExp(`^(?:${names})(?:in)?(?:${UNIT_WORDS})?$`);
const PATTERNS = {
  time: [
    timed("onset|onsettime"),
    timed("time|start|starttime|begin|t|zeit|temps|clock|clocktime|timeofday|elapsed|elapsedtime"),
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
  [/^(s|secs?|seconds?|h+:mm:ss.*|clock|elapsed|)$/, 1],
];
const MISSING = /^(n\/a|na|nan|)$/i;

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

/** Counts of milliseconds or samples that all stay under a thousand, yet have three decimals, may be grouped digits. */
function checkThousands(table: Table, written: readonly string[]): void {
  const grouped = written.find((cell) => /^[1-9]\d{0,2}[.,]\d{3}$/.test(cell));
  if (grouped && written.every((cell) => /^(\d{1,3}|[1-9]\d{0,2}[.,]\d{3})$/.test(cell)))
    throw refusal(table, `${excerpt(grouped)} could have a decimal mark or a thousands separator.`);
}

/** Without headings: times alone, or with a label before or after, or MNE's onset, duration and label. */
function guessColumns(table: Table): Columns {
  const cells = table.head.find((row) => !isComment(row))?.cells ?? [];
  const shape = cells.map((cell) => (Number.isNaN(parseNumber(cell)) && !isStamp(cell) ? "t" : "n")).join("");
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

/** The headings, each with its unit if a row of units stands under them, and the last line that they take. */
function readHeadings(table: Table, { line, columns }: Columns): { headings: readonly string[]; line: number } {
  const at = table.head.findIndex((row) => row.line === line);
  if (at < 0) return { headings: [], line };
  const [{ cells }, below] = [table.head[at], table.head.at(at + 1)];
  const unitIn = (column = 0): string | undefined => UNIT_CELL.exec(below?.cells[column] ?? "")?.[1];
  if (!below || !unitIn(columns.time)) return { headings: cells, line };
  return { headings: cells.map((cell, k) => (unitIn(k) ? `${cell} (${unitIn(k)})` : cell)), line: below.line };
}

/** A table of events, as BIDS, MNE, EDFbrowser or a spreadsheet saves it. */
export function parseEventTable(text: string, path: string, axis: TimeAxis, task: Task): Mark[] {
  const table = splitTable(text, path);
  const header = findHeader(table, PATTERNS, ["time"]) ?? guessColumns(table);
  const { columns } = header;
  const { headings, line } = readHeadings(table, header);
  const { time: timeColumn = 0, duration: durationColumn, label: labelColumn } = columns;
  const timeUnit = unitOf(table, headings[timeColumn] ?? "");
  const durationHeading = headings[durationColumn ?? -1] ?? "";
  const durationUnit = /^(duration|dur|length|)$/i.test(durationHeading) ? timeUnit : unitOf(table, durationHeading);
  if (line === 0) task.note(`${path}: It has no headings. Its times are taken as seconds from the first sample.`);
  if (timeUnit === "samples") task.note(`${path}: Its samples are taken to count from 0.`);
  if (labelColumn === undefined) task.note(`${path}: It has no labels. Every mark is labelled "${UNLABELLED}".`);
  const numberAt = numberReader(table);
  const cell = (row: Row, column = -1): string => (MISSING.test(row.cells[column] ?? "") ? "" : row.cells[column]);
  const rows = [...table.rows()].filter((row) => {
    if (row.line <= line || isComment(row)) return false;
    if (cell(row, timeColumn) === "") task.warn(`${path}: Line ${row.line} has no time, and is left out.`);
    else if (row.cells.length > headings.length && line > 0 && table.separator === ",")
      throw refusal(table, `Line ${row.line} has more cells than there are headings, perhaps through a decimal comma.`);
    return cell(row, timeColumn) !== "";
  });
  const written = rows.map((row) => cell(row, timeColumn));
  if (timeUnit === "samples" || timeUnit < 1) checkThousands(table, written);
  const inSeconds = (value: number): number => (timeUnit === "samples" ? axis.timeOfSample(value) : timeUnit * value);
  const times =
    rows.length > 0 && written.every(isStamp)
      ? timesOfStamps(written, headings[timeColumn] ?? "", axis, path, task)
      : rows.map((row) => inSeconds(numberAt(row, timeColumn)));
  // BIDS leaves the type out where only a trigger's value is known.
  const valueColumn = headings.indexOf("value");
  // Where spaces part the columns, a last label may have several words.
  const width = line > 0 ? headings.length : Object.keys(columns).length;
  const labelRunsOn = table.separator === " " && labelColumn === width - 1;
  return rows.map((row, i) => {
    const length = durationColumn !== undefined && cell(row, durationColumn) !== "" ? numberAt(row, durationColumn) : 0;
    const duration = Math.max(0, durationUnit === "samples" ? length / axis.rateHz : length * durationUnit);
    const label =
      (labelRunsOn ? row.cells.slice(labelColumn).join(" ") : cell(row, labelColumn)) || cell(row, valueColumn);
    return { time: times[i], duration, label: label || UNLABELLED };
  });
}

/** Whether a table has a heading for times, and none for coordinates. */
export function headsEventTable(bytes: Uint8Array, path: string): boolean {
  const table = splitTable(decodeText(bytes, path), path);
  return findHeader(table, AXES, ["x", "y"]) === undefined && findHeader(table, PATTERNS, ["time"]) !== undefined;
}

import { InputError } from "../errors.js";
import { baseName, type Files } from "../formats/files.js";
import { readLabelledText } from "../formats/text/labelled.js";
import { findHeader, isComment, numberReader, splitTable, type Row, type Table } from "../formats/text/table.js";
import type { Task } from "../task.js";
import { listed } from "../words.js";
import type { Member } from "./member.js";

const COLUMNS = {
  subject: [/^(subject|participant)(id)?$/, /^(id|name|sub|patient(id)?)$/],
  study: [/^study(file|path|json)?$/, /^(path|file)$/],
  recording: /^(recording|eeg)(file|path)?$/,
  electrodes: /^electrodes?(file|path)?$/,
  event: /^events?$/,
  time: /^time$/,
  condition: /^condition$/,
};
type Columns = Partial<Record<keyof typeof COLUMNS, number>>;

interface Layout {
  readonly table: Table;
  readonly columns: Columns;
  /** The number of headings. */
  readonly width: number;
  readonly readNumber: ReturnType<typeof numberReader>;
  readonly files: Files;
}

function findColumns(table: Table, task: Task): { columns: Columns; line: number; width: number } {
  const header = findHeader(table, COLUMNS, ["study"]) ?? findHeader(table, COLUMNS, ["recording"]);
  if (!header)
    throw new InputError({
      file: table.path,
      cause: 'It has no column "study" or "recording".',
      remedy: 'Start it with a row of headings, such as "subject" and "study".',
    });
  if (header.notes.time && !/^s(ec(onds?)?)?$/.test(header.notes.time))
    throw new InputError({
      file: table.path,
      cause: `Its times are in "${header.notes.time}".`,
      remedy: "Give them in seconds.",
    });
  const cells = table.head.find(({ line }) => line === header.line)?.cells.slice(-header.width) ?? [];
  const ignored = cells.filter((cell, k) => cell && !Object.values(header.columns).includes(k));
  if (ignored.length > 0)
    task.warn(
      `${table.path}: Only ${listed(Object.keys(COLUMNS), 10)} are read, and not ${listed(ignored.map((cell) => `"${cell}"`))}.`,
    );
  return header;
}

/** "sub-01" for sub-01/study.json, and for sub-01.json. */
function nameFrom(path: string): string {
  const stem = baseName(path).replace(/\.[^.]*$/, "");
  return (stem === "study" && path.split(/[/\\]/).at(-2)) || stem;
}

/** What a row asks for. Throws an `InputError` if its own cells are at fault. */
function requestIn(
  row: Row,
  cell: (key: keyof Columns) => string | undefined,
  layout: Layout,
): Omit<Member, "subject"> {
  const { table, columns, files } = layout;
  const fault = (cause: string, remedy: string): InputError =>
    new InputError({ file: table.path, cause: `Line ${row.line} ${cause}.`, remedy });
  const [study, recording, electrodes] = (["study", "recording", "electrodes"] as const).map((key) => {
    const given = cell(key);
    return given && files.join(files.folderOf(table.path), given);
  });
  if (row.cells.length > layout.width)
    throw fault("has more cells than there are headings", "Put quotes round a cell that holds the separator.");
  if (!study && !recording) throw fault("names no study and no recording", "Name one, or remove the line.");
  const event = cell("event");
  if (event && cell("time")) throw fault("has both an event and a time", "Give one.");
  const time = cell("time") === undefined ? undefined : layout.readNumber(row, columns.time ?? -1);
  return { study, recording, electrodes, events: event ? [event] : undefined, time, condition: cell("condition") };
}

/** A fault in a row is kept with that row, so that the others can run. */
function memberIn(given: Row, layout: Layout): Member {
  const { table, columns, width } = layout;
  // With one column, a space or a comma is part of the path.
  const row =
    width === 1 && table.separator !== "\t" ? { ...given, cells: [given.cells.join(table.separator)] } : given;
  const cell = (key: keyof Columns): string | undefined =>
    row.cells[columns[key] ?? -1]?.replace(/^n\/a$/i, "") || undefined;
  const subject = cell("subject") ?? nameFrom(cell("study") ?? cell("recording") ?? `line ${row.line}`);
  try {
    return { subject, ...requestIn(row, cell, layout) };
  } catch (error) {
    if (error instanceof InputError) return { subject, fault: error.message };
    throw error;
  }
}

/** Paths are relative to the table. */
export async function readCohortTable(files: Files, path: string, task: Task): Promise<Member[]> {
  const text = await readLabelledText(files, path, task);
  if (/^\s*(\{|\[\s*[{"])/.test(text))
    throw new InputError({
      file: path,
      cause: "This is JSON, not a table.",
      remedy: 'List studies under a heading "study".',
    });
  const table = splitTable(text, path);
  const { columns, line, width } = findColumns(table, task);
  const layout = { table, columns, width, files, readNumber: numberReader(table) };
  const members = new Map<string, Member>();
  for (const row of table.rows()) {
    if (row.line <= line) continue;
    if (isComment(row)) {
      task.note(`${path}: Line ${row.line} is a comment.`);
      continue;
    }
    const read = memberIn(row, layout);
    if (members.has(JSON.stringify(read)))
      task.warn(`${path}: Line ${row.line} repeats an earlier one, and is run once.`);
    members.set(JSON.stringify(read), read);
  }
  if (members.size === 0)
    throw new InputError({ file: path, cause: "It lists no subject.", remedy: "Add a row for each." });
  return [...members.values()];
}

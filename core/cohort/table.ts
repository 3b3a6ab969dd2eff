import { InputError } from "../errors.js";
import { baseName, type Files } from "../formats/files.js";
import { findHeader, isComment, numberReader, splitTable, type Row, type Table } from "../formats/text/table.js";
import { decodeText } from "../formats/text/decode.js";
import { listed } from "../words.js";
import type { Task } from "../task.js";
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

/** Paths are relative to the table. A fault in one row is kept with that row, so that the others can run. */
export async function readCohortTable(files: Files, path: string, task: Task): Promise<Member[]> {
  const table = splitTable(decodeText(await files.read(path), path), path);
  const { columns, line, width } = findColumns(table, task);
  const readNumber = numberReader(table);
  const member = (row: Row): Member => {
    // With one column, a space or a comma is part of the path.
    const cells = width === 1 && table.separator !== "\t" ? [row.cells.join(table.separator)] : row.cells;
    const cell = (key: keyof Columns): string | undefined =>
      cells[columns[key] ?? -1]?.replace(/^n\/a$/i, "") || undefined;
    const [study, recording, electrodes] = (["study", "recording", "electrodes"] as const).map((key) => {
      const given = cell(key);
      return given && files.join(files.folderOf(path), given);
    });
    const subject = cell("subject") ?? nameFrom(cell("study") ?? cell("recording") ?? `line ${row.line}`);
    const faulty = (fault: string): Member => ({ subject, fault: `${path}: Line ${row.line} ${fault}` });
    if (cells.length > width)
      return faulty("has more cells than there are headings. Put quotes round a cell that holds the separator.");
    if (!study && !recording) return faulty("names no study and no recording.");
    const event = cell("event");
    if (event && cell("time")) return faulty("has both an event and a time. Give one.");
    try {
      const time = cell("time") === undefined ? undefined : readNumber(row, columns.time ?? -1);
      return {
        subject,
        study,
        recording,
        electrodes,
        events: event ? [event] : undefined,
        time,
        condition: cell("condition"),
      };
    } catch (error) {
      if (error instanceof InputError) return { subject, fault: error.message };
      throw error;
    }
  };
  const members = new Map<string, Member>();
  for (const row of table.rows()) {
    if (row.line <= line) continue;
    if (isComment(row)) {
      task.note(`${path}: Line ${row.line} is a comment.`);
      continue;
    }
    const read = member(row);
    if (members.has(JSON.stringify(read)))
      task.warn(`${path}: Line ${row.line} repeats an earlier one, and is run once.`);
    members.set(JSON.stringify(read), read);
  }
  if (members.size === 0)
    throw new InputError({ file: path, cause: "It lists no subject.", remedy: "Add a row for each." });
  return [...members.values()];
}

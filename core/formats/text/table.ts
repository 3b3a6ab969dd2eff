import Papa from "papaparse";
import { InputError } from "../../errors.js";
import { excerpt } from "../messages.js";
import { parseNumber } from "./number.js";

export interface Row {
  /** Counted from 1, as editors do. */
  readonly line: number;
  /** Trimmed, and without empty ones at the end. */
  readonly cells: readonly string[];
}

export interface Table {
  readonly path: string;
  /** " " stands for any run of white space. */
  readonly separator: string;
  /** The first rows, enough to find the header in. */
  readonly head: readonly Row[];
  /** The rows that hold something, comments included, split as they are asked for. */
  rows(): Iterable<Row>;
}

const HEAD_ROWS = 100;
const COMMENT = /^(#|\/\/|%|```)/;

/** Excel's first line. */
const DECLARED_SEPARATOR = /^"?sep=([,;|\t])"?[ \t,;]*(\n|$)/i;

export function isComment(row: Row): boolean {
  return COMMENT.test(row.cells[0]) && !/^#(\d+|[A-Z/0]+[!?]|N\/A)$/.test(row.cells[0]);
}

function splitLine(line: string, separator: string): string[] {
  let cells: string[];
  if (separator === " ") {
    // A unit in brackets belongs to the heading before it.
    cells = line.match(/"[^"]*"|\S+(?: [([][^\s)\]]{1,12}[)\]])?/g) ?? [];
    if (line.includes('"')) cells = cells.map((cell) => cell.replace(/^"(.*)"$/, "$1"));
  } else if (line.includes('"')) {
    const tidy = line.replaceAll(`${separator} "`, `${separator}"`).replace(/^ +/, "").trimEnd();
    cells = Papa.parse<string[]>(tidy, { delimiter: separator, newline: "\r" }).data[0] ?? [];
  } else {
    cells = line.split(separator);
  }
  // A spreadsheet marks a cell as text with a leading apostrophe, and MATLAB with one at each end.
  cells = cells.map((cell) => (cell[0] === "'" ? cell.replace(/^'(?:(\w.*)'$)?/, "$1") : cell).trim());
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

function* splitRows(text: string, separator: string): Generator<Row> {
  const endOfLine = (from: number): number => (text.indexOf("\n", from) + 1 || text.length + 1) - 1;
  for (let at = 0, line = 1; at < text.length; line++) {
    let record = text.slice(at, endOfLine(at));
    const first = line;
    // A quoted cell may run over a few lines. A quote that is never closed is only a character.
    const cell = record.includes('"') ? record.lastIndexOf(`${separator}"`) + 1 : -1;
    if (cell >= 0 && record[cell] === '"' && !record.includes('"', cell + 1)) {
      const after = /^(?:[^"]|"")*"(?= *([\t;|,\n]|$))/.exec(text.slice(at + record.length, at + record.length + 500));
      if (after) record = text.slice(at, endOfLine(at + record.length + after[0].length));
      line += record.split("\n").length - 1;
    }
    at += record.length + 1;
    const cells = splitLine(record, separator);
    if (cells.length > 0 && !(first === 1 && DECLARED_SEPARATOR.test(record))) yield { line: first, cells };
  }
}

function firstRows(text: string, separator: string): Row[] {
  const rows: Row[] = [];
  for (const row of splitRows(text, separator)) if (rows.push(row) === HEAD_ROWS) break;
  return rows;
}

/** The first separator that splits most rows, and leaves no cell with several numbers in it. */
function findSeparator(text: string): string {
  const declared = DECLARED_SEPARATOR.exec(text)?.[1];
  if (declared) return declared;
  const holdsSeveral = (cell: string): boolean => {
    const words = cell.split(/[ \t]+/);
    return words.length > 1 && words.every((word) => !Number.isNaN(parseNumber(word)));
  };
  const splits = (separator: string): boolean => {
    const rows = firstRows(text, separator).filter((row) => !isComment(row));
    // Titles and notes have no say where there are rows of numbers.
    const numeric = rows.filter(({ cells }) => (cells.join(" ").match(/\d+/g)?.length ?? 0) >= 3);
    const voters = numeric.length > 0 ? numeric : rows;
    const good = voters.filter(({ cells }) => cells.length > 1 && (separator === ";" || !cells.some(holdsSeveral)));
    return good.length > 0 && 2 * good.length >= voters.length;
  };
  // Under its headings, a table of two columns may have nothing in the second.
  const endsLines = (separator: string): boolean => {
    const [heading, ...rows] = firstRows(text, "\n").map(({ cells }) => cells[0]);
    return rows.length > 0 && heading.includes(separator) && rows.every((row) => row.endsWith(separator));
  };
  const present = ["\t", ";", "|", ","].filter((separator) => text.includes(separator));
  return present.find(splits) ?? present.find(endsLines) ?? " ";
}

export function withoutGaps({ line, cells }: Row): Row {
  return { line, cells: cells.filter((cell) => cell !== "") };
}

/** Whether runs of tabs only line the columns up: the rows differ in length, but not in how much they hold. */
function isLinedUp(head: readonly Row[]): boolean {
  const rows = head.filter((row) => !isComment(row) && row.cells.length >= 3);
  const lengths = (some: readonly Row[]): number => new Set(some.map(({ cells }) => cells.length)).size;
  return lengths(rows) > 1 && lengths(rows.map(withoutGaps)) === 1;
}

/** A table as a spreadsheet saves it or a person types it. The text comes from `decodeText`. */
export function splitTable(text: string, path: string): Table {
  const separator = findSeparator(text);
  const head = firstRows(text, separator);
  if (separator !== "\t" || !isLinedUp(head)) return { path, separator, head, rows: () => splitRows(text, separator) };
  return {
    path,
    separator,
    head: head.map(withoutGaps),
    *rows() {
      for (const row of splitRows(text, separator)) yield withoutGaps(row);
    },
  };
}

export interface Header<Key extends string> {
  readonly line: number;
  readonly width: number;
  readonly columns: Partial<Record<Key, number>>;
  /** What a heading adds to its name, in lower case: "mm" for "X (mm)" and "x_mm". */
  readonly notes: Partial<Record<Key, string>>;
}

function splitHeading(cell: string): { name: string; note?: string } {
  const heading = cell.slice(0, 200).normalize("NFKC").toLowerCase().replace(COMMENT, "").replace(/\s+/g, " ").trim();
  const match =
    /^(.+?) ?[([](?:in )?([^()[\]]*)[)\]]$/.exec(heading) ??
    /^(.+?)(?: in |, | ?\/ ?|[ _.-])([mcµμu]?m|(?:milli|centi)?met(?:er|re)s?|in|inch(?:es)?|vox(?:els?)?|deg|rad)$/.exec(
      heading,
    );
  return { name: (match?.[1] ?? heading).replace(/[^\p{L}\p{N}]/gu, ""), note: match?.[2].trim() };
}

/**
 * The first row that has all the `required` headings; rows above it are titles. A pattern is tried on a heading in
 * lower case, without its unit, spaces and punctuation. Of several patterns, the first that matches a heading wins.
 */
export function findHeader<Key extends string>(
  table: Table,
  patterns: Record<Key, RegExp | readonly RegExp[]>,
  required: readonly NoInfer<Key>[],
): Header<Key> | undefined {
  for (const row of table.head) {
    // In "# x y z" the comment sign is no column. In a spreadsheet's "#;x;y;z" it heads the row numbers.
    const signAlone = table.separator === " " && /^(#|\/\/|%)$/.test(row.cells[0]);
    const headings = row.cells.slice(signAlone ? 1 : 0).map(splitHeading);
    const matches = (key: Key): number[] =>
      [patterns[key]]
        .flat()
        .map((pattern) => headings.flatMap(({ name }, at) => ((pattern as RegExp).test(name) ? [at] : [])))
        .find((columns) => columns.length > 0) ?? [];
    if (required.some((key) => matches(key).length === 0)) continue;
    const header: Header<Key> = { line: row.line, width: headings.length, columns: {}, notes: {} };
    for (const key of Object.keys(patterns) as Key[]) {
      const found = matches(key);
      if (found.length > 1) {
        throw new InputError({
          file: table.path,
          cause: `Line ${row.line}: columns ${found[0] + 1} and ${found[1] + 1} could both be "${key}".`,
          remedy: "Remove or rename one of them.",
        });
      }
      if (found.length === 1) [header.columns[key], header.notes[key]] = [found[0], headings[found[0]].note];
    }
    return header;
  }
  return undefined;
}

/** Reads cells as numbers. One decimal mark must hold throughout, or "1,234" could be either of two numbers. */
export function numberReader(table: Table): (row: Row, column: number) => number {
  let first: { mark: string; cell: string; line: number } | undefined;
  return (row, column) => {
    const cell = row.cells[column] ?? "";
    const value = parseNumber(cell);
    if (Number.isNaN(value)) {
      throw new InputError({
        file: table.path,
        cause: `Line ${row.line}, column ${column + 1}: ${cell ? `${excerpt(cell)} is not a finite number` : "a number is missing"}.`,
        remedy: "Write a plain number there, with no unit or thousands separator, or remove the row.",
      });
    }
    const mark = cell.includes(".") ? "." : cell.includes(",") ? "," : undefined;
    if (mark !== undefined && (first ??= { mark, cell, line: row.line }).mark !== mark) {
      throw new InputError({
        file: table.path,
        cause: `Line ${row.line} has ${excerpt(cell)} and line ${first.line} has ${excerpt(first.cell)}, so the decimal mark is unclear.`,
        remedy: "Use one decimal mark throughout, and no thousands separator.",
      });
    }
    return value;
  };
}

/** Text that a spreadsheet would run as a formula gets a leading apostrophe, which `splitTable` takes off again. */
export function writeTable(rows: readonly (readonly (string | number)[])[], separator: "\t" | ","): string {
  const options = { delimiter: separator, newline: "\n", escapeFormulae: /^[=+\-@\t\r']/ };
  return `${Papa.unparse(rows as (string | number)[][], options)}\n`;
}

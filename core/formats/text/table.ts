import Papa from "papaparse";
import { InputError } from "../../errors.js";
import { excerpt, oneLine } from "../../words.js";
import { parseNumber } from "./number.js";
import { firstRows, isComment, splitRows, withoutCommentSign, type Row } from "./records.js";
import { findSeparator } from "./separator.js";

export { isComment, type Row } from "./records.js";

export interface Table {
  readonly path: string;
  /** " " stands for any run of white space. */
  readonly separator: string;
  /** The first rows, enough to find the header in. */
  readonly head: readonly Row[];
  /** The rows that hold something, comments included, split as they are asked for. */
  rows(): Iterable<Row>;
}

/** Excel's first line. */
const DECLARED_SEPARATOR = /^"?sep=([,;|\t])"?[ \t,;]*(?=\n|$)/i;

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
export function splitTable(whole: string, path: string): Table {
  const declared = DECLARED_SEPARATOR.exec(whole);
  const text = whole.slice(declared?.[0].length);
  const separator = declared?.[1] ?? findSeparator(text);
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
  const heading = withoutCommentSign(cell.slice(0, 200).normalize("NFKC").toLowerCase()).replace(/\s+/g, " ").trim();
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

/**
 * Each row is one line, free of control characters. Text that a spreadsheet would run as a formula gets a leading
 * apostrophe, which `splitTable` takes off again.
 */
export function writeTable(rows: readonly (readonly (string | number)[])[], separator: "\t" | ","): string {
  const plain = rows.map((row) => row.map((cell) => (typeof cell === "string" ? oneLine(cell).trim() : cell)));
  return `${Papa.unparse(plain, { delimiter: separator, newline: "\n", escapeFormulae: /^[=+\-@']/ })}\n`;
}

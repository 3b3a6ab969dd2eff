// Text to rows of cells. CSV libraries let a quote that is never closed swallow the rest of the file, and know no
// columns that are parted by runs of spaces.

export interface Row {
  /** Counted from 1, as editors do. */
  readonly line: number;
  /** Trimmed, and without empty ones at the end. */
  readonly cells: readonly string[];
}

const COMMENT_SIGN = /^(#|\/\/|%|```)/;
/** Between spaces, a unit in brackets belongs to the heading before it. */
const WORD = /\S+(?: [([][^\s)\]]{1,12}[)\]])?/g;

export function withoutCommentSign(cell: string): string {
  return cell.replace(COMMENT_SIGN, "");
}

export function isComment(row: Row): boolean {
  return COMMENT_SIGN.test(row.cells[0]) && !/^#(\d+|[A-Z/0]+[!?]|N\/A)$/.test(row.cells[0]);
}

function endOfLine(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
}

function skipBlanks(text: string, at: number, separators: string): number {
  while (" \t".includes(text[at]) && (separators === " " || !separators.includes(text[at]))) at++;
  return at;
}

/**
 * Where the quote that closes a cell is, if one opens at `at`. The cell may hold anything, over any number of lines.
 * A quote that is not closed at the end of a cell is only a character, as are ditto marks in two rows.
 */
export function closingQuote(text: string, at: number, separators: string): number | undefined {
  if (text[at] !== '"') return undefined;
  let close = text.indexOf('"', at + 1);
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  if (close < 0) return undefined;
  const isBorder = (place: number): boolean => `${separators}\n`.includes(text[place] ?? "\n");
  const after = skipBlanks(text, close + 1, separators);
  const endsCell = isBorder(after) || (separators === " " && after > close + 1);
  const areDittos = text[at + 1] === "\n" && text[close - 1] !== "\n" && isBorder(close - 1);
  return endsCell && !areDittos ? close : undefined;
}

/** The cells from `at` to the first end of a line that is outside quotes, and where that is. */
function readRecord(text: string, at: number, separator: string): { cells: string[]; end: number } {
  let end = endOfLine(text, at);
  const line = text.slice(at, end);
  if (!line.includes('"')) return { cells: separator === " " ? (line.match(WORD) ?? []) : line.split(separator), end };
  const cells: string[] = [];
  for (; at < end; at++) {
    at = skipBlanks(text, at, separator);
    const close = closingQuote(text, at, separator);
    if (close === undefined) {
      const rest = text.slice(at, end);
      const [cell] = separator === " " ? (new RegExp(WORD, "y").exec(rest) ?? [""]) : rest.split(separator, 1);
      cells.push(cell);
      at += cell.length;
    } else {
      cells.push(text.slice(at + 1, close).replaceAll('""', '"'));
      at = separator === " " ? close + 1 : skipBlanks(text, close + 1, separator);
      if (close > end) end = endOfLine(text, close);
    }
  }
  return { cells, end };
}

/** The rows that hold something. A `separator` of " " stands for any run of white space. */
export function* splitRows(text: string, separator: string): Generator<Row> {
  for (let at = 0, line = 1; at < text.length;) {
    const record = readRecord(text, at, separator);
    // A spreadsheet marks a cell as text with a leading apostrophe, and MATLAB with one at each end.
    const cells = record.cells.map((cell) => (cell[0] === "'" ? cell.replace(/^'(?:(\w.*)'$)?/, "$1") : cell).trim());
    while (cells.at(-1) === "") cells.pop();
    if (cells.length > 0) yield { line, cells };
    for (; at <= record.end; line++) at = endOfLine(text, at) + 1;
  }
}

/** Enough rows to find the separator and the header in. */
export function firstRows(text: string, separator: string): Row[] {
  const rows: Row[] = [];
  for (const row of splitRows(text, separator)) if (rows.push(row) === 100) break;
  return rows;
}

import { parseNumber } from "./number.js";
import { closingQuote, firstRows, isComment, type Row } from "./records.js";

/** In the order in which a tie is settled: the later ones are the more common inside cells. */
const SEPARATORS = ["\t", ";", "|", ","];
const SAMPLE_CHARACTERS = 2 ** 20;

/** The start of the text, in which nothing that a quoted cell holds could pass for a separator. */
function sampleOf(whole: string): string {
  const text = whole.slice(0, SAMPLE_CHARACTERS);
  const borders = `${SEPARATORS.join("")} `;
  let [sample, done] = ["", 0];
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', Math.max(at + 1, done))) {
    const close = `${borders}\n`.includes(text[at - 1] ?? "\n") ? closingQuote(text, at, borders) : undefined;
    if (close === undefined) continue;
    sample += text.slice(done, at) + text.slice(at, close + 1).replace(/[\s;|,"]/g, "_");
    done = close + 1;
  }
  return sample + text.slice(done);
}

function holdsSeveral(cell: string): boolean {
  const words = cell.split(/[ \t]+/);
  return words.length > 1 && words.every((word) => !Number.isNaN(parseNumber(word)));
}

interface Reading {
  readonly separator: string;
  readonly rows: readonly Row[];
}

/** Whether most rows are split, and are left with no cell that has several numbers in it. */
function splitsMostRows({ separator, rows }: Reading): boolean {
  // Titles and notes have no say where there are rows of numbers.
  const numeric = rows.filter(({ cells }) => (cells.join(" ").match(/\d+/g)?.length ?? 0) >= 3);
  const voters = numeric.length > 0 ? numeric : rows;
  const good = voters.filter(({ cells }) => cells.length > 1 && (separator === ";" || !cells.some(holdsSeveral)));
  return good.length > 0 && 2 * good.length >= voters.length;
}

/** How many rows have the table's usual width or more in one reading, and are not split at all in the other. */
function rowsOnlyIn({ rows }: Reading, other: Reading): number {
  const widths = rows.map(({ cells }) => cells.length).sort((a, b) => a - b);
  const usual = Math.max(2, widths[(widths.length - 1) >> 1]);
  const unsplit = new Set(other.rows.flatMap(({ line, cells }) => (cells.length === 1 ? line : [])));
  return rows.filter(({ line, cells }) => cells.length >= usual && unsplit.has(line)).length;
}

/** A sign that is only text in some cells is missing from other rows, such as the headings. */
function likelier(first: Reading, second: Reading): Reading {
  const hasDecimalComma = ({ cells }: Row): boolean =>
    cells.some((cell) => cell.includes(",") && !Number.isNaN(parseNumber(cell)));
  if (second.separator === "," && 2 * first.rows.filter(hasDecimalComma).length >= first.rows.length) return first;
  return rowsOnlyIn(second, first) > rowsOnlyIn(first, second) ? second : first;
}

/** What parts the columns of a table. " " stands for any run of white space. */
export function findSeparator(text: string): string {
  const sample = sampleOf(text);
  const present = SEPARATORS.filter((separator) => sample.includes(separator));
  const readings = present
    .map((separator): Reading => ({ separator, rows: firstRows(sample, separator).filter((row) => !isComment(row)) }))
    .filter(splitsMostRows);
  if (readings.length > 0) return readings.reduce(likelier).separator;
  // Under its headings, a table of two columns may have nothing in the second.
  const [heading, ...rows] = firstRows(sample, "\n").map(({ cells }) => cells[0]);
  const endsLines = (separator: string): boolean =>
    rows.length > 0 && heading.includes(separator) && rows.every((row) => row.endsWith(separator));
  return present.find(endsLines) ?? " ";
}

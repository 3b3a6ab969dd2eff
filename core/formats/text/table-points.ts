import { InputError } from "../../errors.js";
import type { LengthUnit } from "../../units.js";
import { excerpt } from "../../words.js";
import { parseNumber } from "./number.js";
import { isComment, type Header, type Row, type Table } from "./table.js";

const axis = (letter: string): RegExp[] => {
  const word = "(pos|position|coord|coordinate|loc|location|mni|ras)";
  return [new RegExp(`^${letter}$`), new RegExp(`^(${word}${letter}|${letter}${word})$`)];
};

/** The headings of coordinates, for `findHeader`. */
export const AXES = { x: axis("x"), y: axis("y"), z: axis("z") };

export function isNumber(cell: string): boolean {
  return !Number.isNaN(parseNumber(cell));
}

function lengthUnitNamed(word: string): LengthUnit | undefined {
  const match = /^(?:(m|c)?m|(milli|centi)?met(?:er|re)s?)$/.exec(word.trim().toLowerCase());
  return match ? (`${(match[1] ?? match[2])?.[0] ?? ""}m` as LengthUnit) : undefined;
}

/** The one unit that these words state. Words that are no unit are passed over. */
export function statedUnit(words: Iterable<string | undefined>, path: string): LengthUnit | undefined {
  const units = new Set<LengthUnit>();
  for (const word of words) {
    if (word === undefined) continue;
    if (/^(in|inch(es)?|[µμu]m|dm|vox(els?)?|px|pixels?)$/i.test(word)) {
      throw new InputError({
        file: path,
        cause: `The coordinates are in ${excerpt(word)}.`,
        remedy: "Convert them to mm, cm or m.",
      });
    }
    const unit = lengthUnitNamed(word);
    if (unit) units.add(unit);
  }
  if (units.size > 1) {
    throw new InputError({
      file: path,
      cause: `The coordinates are said to be in both ${[...units].join(" and ")}.`,
      remedy: "Use one unit throughout.",
    });
  }
  return [...units].at(0);
}

/** The units in a row that holds only those, as in the second line of "x y z / mm mm mm". A rule of dashes has none. */
function unitCells(row: Row): string[] | undefined {
  const cells = row.cells
    .map((cell) => cell.replace(/[()[\]]/g, ""))
    .filter((cell) => !/^([-=:]*|units?)$/i.test(cell));
  const onlyUnits = cells.filter(lengthUnitNamed).length >= Math.min(3, cells.length);
  return onlyUnits && !cells.some(isNumber) ? cells : undefined;
}

/** The unit in the headings, in a row under them, or in a title such as "Units: mm". */
export function tableUnit(
  table: Table,
  header: Header<"x" | "y" | "z"> | undefined,
  firstLine: number,
): LengthUnit | undefined {
  const above = table.head.filter((row) => row.line < firstLine || (header && unitCells(row)));
  const titles = above.map(
    (row) =>
      /\b(?:units?\W{1,3}|in |\()(mm|cm|m|(?:milli|centi)?met(?:er|re)s)(?:\)|\s*$)/i.exec(row.cells.join(" "))?.[1],
  );
  const { x, y, z } = header?.notes ?? {};
  return (
    statedUnit([x, y, z, ...above.flatMap((row) => unitCells(row) ?? [])], table.path) ?? statedUnit(titles, table.path)
  );
}

/** The rows from `firstLine` on, without comments, rows of units and repeats of the header. */
export function* dataRows(table: Table, firstLine: number): Generator<Row> {
  const heading = table.head.findLast((row) => row.line < firstLine)?.cells;
  for (const row of table.rows()) {
    if (row.line < firstLine || isComment(row)) continue;
    if (row.cells.some(isNumber) || !(unitCells(row) ?? row.cells.join() === heading?.join())) yield row;
  }
}

/** Refuses a row whose cells cannot be told apart, such as one with decimal commas between commas. */
export function checkWidth(table: Table, row: Row, width: number): void {
  if (row.cells.length <= width || row.cells[width].startsWith("#")) return;
  throw new InputError({
    file: table.path,
    cause: `Line ${row.line} has ${row.cells.length} cells, but the table has ${width} columns.`,
    remedy:
      table.separator === ","
        ? "If the numbers have decimal commas, save the table with semicolons or tabs."
        : "Give every column a heading, and every row the same columns.",
  });
}

/** Where the numbers of a table without known headings begin. `layout` is the remedy. */
export function firstDataLine(table: Table, layout: string): number {
  const rows = table.head.filter((row) => !isComment(row));
  const at = rows.findIndex(({ cells }) => cells.filter(isNumber).length >= 3);
  if (at < 0 && rows.length <= 1) return Infinity;
  // Unknown headings may name the axes in another order, and a row of numbers with a slip in it is no title.
  const above = at < 0 ? rows[rows.length - 1] : rows[at - 1];
  const suspect = (cells: readonly string[]): boolean =>
    cells.filter(isNumber).length >= 2 ||
    (cells.length === rows[at].cells.length && (table.separator !== " " || cells.some((cell) => /^\w$/.test(cell))));
  if (at === 0 || (at > 0 && !suspect(above.cells))) return rows[at].line;
  throw new InputError({
    file: table.path,
    cause: `Line ${above.line}, ${excerpt(above.cells.join(" "))}, holds neither known headings nor three coordinates.`,
    remedy: layout,
  });
}

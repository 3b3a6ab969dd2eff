import { InputError } from "../../errors.js";
import type { Vec3 } from "../../geometry/vector.js";
import { isNumber } from "../text/table-points.js";
import { isComment, numberReader, splitTable, withoutGaps, type Row, type Table } from "../text/table.js";

/** Whether all these coordinates are unknown, as BIDS, R, MATLAB, Python and spreadsheets write that. */
export function areUnknown(cells: readonly (string | undefined)[]): boolean {
  return cells.every((cell = "") => /^(|#?n\/?a|[-+]?nan|null|none|\[\]|[-–—?])$/i.test(cell));
}

/** Reads three cells as a point. Undefined where all three are unknown. */
export function pointReader(table: Table): (row: Row, columns: readonly number[]) => Vec3 | undefined {
  const numberAt = numberReader(table);
  return (row, [x, y, z]) =>
    areUnknown([x, y, z].map((column) => row.cells[column]))
      ? undefined
      : [numberAt(row, x), numberAt(row, y), numberAt(row, z)];
}

/** The rows of a format with fixed columns: without comments, or the titles and counts above the first numbers. */
export function fixedRows(text: string, path: string): { rows: Row[]; numberAt: (row: Row, column: number) => number } {
  const table = splitTable(text, path);
  const rows = [...table.rows()].filter((row) => !isComment(row)).map(withoutGaps);
  const first = rows.findIndex(({ cells }) => cells.length >= 3 && cells.filter(isNumber).length >= 2);
  return { rows: first < 0 ? [] : rows.slice(first), numberAt: numberReader(table) };
}

export function wrongColumns(path: string, row: Row, layout: string): InputError {
  return new InputError({
    file: path,
    cause: `Line ${row.line} is not laid out as this format asks.`,
    remedy: `Each line should hold ${layout}.`,
  });
}

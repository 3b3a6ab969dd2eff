import { InputError } from "../../errors.js";
import { norm, pointAt } from "../../geometry/vector.js";
import { checkpoint, type Task } from "../../task.js";
import { readNpy } from "../binary/npy.js";
import { extensionOf } from "../files.js";
import { AXES, checkWidth, dataRows, firstDataLine, tableUnit } from "../text/table-points.js";
import { findHeader, numberReader, splitTable } from "../text/table.js";
import { normalizeAll, type SourceFile } from "./source-file.js";

const direction = (letter: string): RegExp => {
  const word = "(n|normal|ori|orientation|dir|direction|q)";
  return new RegExp(`^(${word}${letter}|${letter}${word})$`);
};
const HEADINGS = { ...AXES, nx: direction("x"), ny: direction("y"), nz: direction("z") };
const LAYOUT = 'Head the columns "x", "y" and "z", and orientations, if any, "nx", "ny" and "nz".';

/** Rows of a position, or of a position and an orientation. Unheaded columns must prove to be orientations. */
function fromRows(values: Float64Array, width: number, path: string, headed: boolean): SourceFile {
  if (values.length === 0) throw new InputError({ file: path, cause: "The file holds no sources.", remedy: LAYOUT });
  if (width === 3) return { positions: values };
  const half = (offset: number): Float64Array =>
    new Float64Array(values.length / 2).map((_, i) => values[2 * i - (i % 3) + offset]);
  const [positions, normals] = [half(0), half(3)];
  for (let i = 0; !headed && i < normals.length / 3; i++) {
    if (Math.abs(norm(pointAt(normals, i)) - 1) < 0.02) continue;
    throw new InputError({
      file: path,
      cause: `There are six columns and no headings, and the last three of source ${i + 1} are not a unit vector.`,
      remedy: LAYOUT,
    });
  }
  const zero = normalizeAll(normals);
  if (zero >= 0) {
    throw new InputError({
      file: path,
      cause: `The orientation of source ${zero + 1} has no length.`,
      remedy: "Give it a direction, or remove the orientation columns.",
    });
  }
  return { positions, normals };
}

export async function readSourceTable(text: string, path: string, task: Task): Promise<SourceFile> {
  const table = splitTable(text, path);
  const header = findHeader(table, HEADINGS, ["x", "y", "z"]);
  const firstLine = header ? header.line + 1 : firstDataLine(table, LAYOUT);
  const width = header?.width ?? table.head.find(({ line }) => line === firstLine)?.cells.length ?? 3;
  const { x, y, z, nx, ny, nz } = header?.columns ?? {};
  const columns = header ? [x, y, z, nx, ny, nz].filter((at) => at !== undefined) : [...Array(width).keys()];
  if (columns.length !== 3 && columns.length !== 6) {
    throw new InputError({
      file: path,
      cause: `Line ${header?.line ?? firstLine}: it is not clear which columns hold the coordinates.`,
      remedy: LAYOUT,
    });
  }

  const numberAt = numberReader(table);
  let values = new Float64Array(6 * 1024);
  let count = 0;
  let read = 0;
  for (const row of dataRows(table, firstLine)) {
    checkWidth(table, row, width);
    if (count === values.length) {
      const full = values;
      (values = new Float64Array(2 * count)).set(full);
    }
    for (const column of columns) values[count++] = numberAt(row, column);
    for (const cell of row.cells) read += cell.length + 1;
    if (count % (6 * 2 ** 15) === 0) await checkpoint(task, "Reading sources", read / text.length);
  }
  // OpenMEEG's dipoles have moments of any size.
  const headed = header !== undefined || extensionOf(path) === "dip";
  return {
    ...fromRows(values.slice(0, count), columns.length, path, headed),
    unit: tableUnit(table, header, firstLine),
  };
}

export function readSourceArray(bytes: Uint8Array, path: string): SourceFile {
  const { shape, values } = readNpy(bytes, path);
  if (shape.length !== 2 || (shape[1] !== 3 && shape[1] !== 6) || !values.every(Number.isFinite)) {
    throw new InputError({
      file: path,
      cause: `The array, of shape (${shape.join(", ")}), is not a list of finite positions.`,
      remedy: "Save one row of x, y, z for each source.",
    });
  }
  return fromRows(values, shape[1], path, false);
}

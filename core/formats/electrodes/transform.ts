import { InputError } from "../../errors.js";
import { invertAffine, type Affine } from "../../geometry/affine.js";
import { determinant, matrixOf } from "../../geometry/matrix3.js";
import { METRES_PER, type LengthUnit } from "../../units.js";
import { FRAME } from "../fif/codes.js";
import { readFif } from "../fif/read.js";
import { readTransforms } from "../fif/structs.js";
import { extensionOf, type Files } from "../files.js";
import { decodeText } from "../text/decode.js";
import { isNumber } from "../text/table-points.js";
import { isComment, numberReader, splitTable } from "../text/table.js";

function checked(affine: Affine, file: string): Affine {
  const volume = Math.abs(determinant(affine.linear));
  if (volume > 1e-12 && volume < 1e12 && affine.shift.every((metres) => Math.abs(metres) < 1e9)) return affine;
  throw new InputError({
    file,
    cause: "The transform flattens space, or is not finite.",
    remedy: "Check its numbers.",
  });
}

/** From the rows of a 4 × 4 matrix, or its first three. The last column is in `unit`. */
export function affineOfRows(rows: readonly (readonly number[])[], unit: LengthUnit, file: string): Affine {
  const bottom = rows.at(3) ?? [0, 0, 0, 1];
  if (
    rows.length < 3 ||
    rows.length > 4 ||
    rows.some((row) => row.length !== 4) ||
    bottom.some((value, j) => Math.abs(value - Number(j === 3)) > 1e-6)
  ) {
    throw new InputError({
      file,
      cause: "The transform is not a 4 × 4 matrix whose last row is 0 0 0 1.",
      remedy: "Write it row by row, with the shift in the last column.",
    });
  }
  const [x, y, z] = rows.map((row) => row[3] * METRES_PER[unit]);
  return checked({ linear: matrixOf((i, j) => rows[i][j]), shift: [x, y, z] }, file);
}

/**
 * From the electrodes' frame to the head's, in metres. MNE's -trans.fif may be stored in either direction. A matrix
 * as text is in `unit`, unless its shift is under 0.5: then it is in metres, as MNE writes it.
 */
export async function readTransform(files: Files, path: string, unit: LengthUnit): Promise<Affine> {
  if (extensionOf(path) !== "fif") {
    const table = splitTable(decodeText(await files.read(path), path), path);
    const numberAt = numberReader(table);
    const lines = table.head.filter((row) => !isComment(row));
    const afterTitles = lines.findIndex(({ cells }) => cells.filter(isNumber).length >= 3);
    const rows = lines.slice(Math.max(0, afterTitles)).map((row) => row.cells.map((_, at) => numberAt(row, at)));
    return affineOfRows(rows, rows.slice(0, 3).every((row) => Math.abs(row[3]) < 0.5) ? "m" : unit, path);
  }
  for (const { from, to, affine } of readTransforms(await readFif(files, path))) {
    if (from === FRAME.head && to === FRAME.mri) return checked(affine, path);
    if (from === FRAME.mri && to === FRAME.head) return invertAffine(checked(affine, path));
  }
  throw new InputError({
    file: path,
    cause: "The file holds no transform between the head and the MRI.",
    remedy: "Name the -trans.fif that `mne coreg` saves.",
  });
}

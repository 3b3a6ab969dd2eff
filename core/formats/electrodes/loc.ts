import { isNumber } from "../text/table-points.js";
import { FROM_ANGLES, gather, onSphere, type ElectrodeFile } from "./electrode-file.js";
import { areUnknown, fixedRows, wrongColumns } from "./rows.js";

/** EEGLAB's polar form: degrees clockwise from the nose, and a radius that is 0.5 on the equator. */
export function readLoc(text: string, path: string): ElectrodeFile {
  const { rows, numberAt } = fixedRows(text, path);
  const points = rows.map((row) => {
    // A channel without a position may have only its number and its name.
    const { cells } = row;
    if (cells.length === 2 && !isNumber(cells[1])) return { name: cells[1] };
    if (cells.length >= 4 && areUnknown(cells.slice(1, 3))) return { name: cells.slice(3).join(" ") };
    if (cells.length < 4 || Math.abs(numberAt(row, 2)) > 1) {
      throw wrongColumns(path, row, "a number, an angle, a radius of at most 1 and a name");
    }
    return { name: cells.slice(3).join(" "), position: onSphere(180 * numberAt(row, 2), 90 - numberAt(row, 1)) };
  });
  return gather(path, points, FROM_ANGLES);
}

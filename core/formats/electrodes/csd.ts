import { FROM_ANGLES, gather, onSphere, type ElectrodeFile } from "./electrode-file.js";
import { fixedRows } from "./rows.js";

/** The CSD Toolbox: a name, degrees from the right ear toward the nose, and degrees above the equator. */
export function readCsd(text: string, path: string): ElectrodeFile {
  const { rows, numberAt } = fixedRows(text, path);
  const points = rows.map((row) => ({
    name: row.cells[0],
    position: onSphere(90 - numberAt(row, 2), numberAt(row, 1)),
  }));
  return gather(path, points, FROM_ANGLES);
}

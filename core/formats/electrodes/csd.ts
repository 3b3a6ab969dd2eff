import { scale } from "../../geometry/vector.js";
import { FROM_ANGLES, gather, SPHERE_RADIUS, type ElectrodeFile } from "./electrode-file.js";
import { areUnknown, fixedRows } from "./rows.js";

/** The CSD Toolbox: a name, three spherical coordinates, and the same point on the unit sphere. */
export function readCsd(text: string, path: string): ElectrodeFile {
  const { rows, numberAt } = fixedRows(text, path);
  const points = rows.map((row) => ({
    name: row.cells[0],
    position:
      areUnknown(row.cells.slice(4, 7)) && row.cells.length >= 7
        ? undefined
        : scale([numberAt(row, 4), numberAt(row, 5), numberAt(row, 6)], SPHERE_RADIUS),
  }));
  return gather(path, points, FROM_ANGLES);
}

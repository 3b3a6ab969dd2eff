import { isNumber } from "../text/table-points.js";
import { FROM_ANGLES, gather, onSphere, roleNamed, type ElectrodeFile } from "./electrode-file.js";
import { areUnknown, fixedRows, wrongColumns } from "./rows.js";

/** BESA's angles, after an optional type and a name. A radius after them is passed over. */
export function readBesaElp(text: string, path: string): ElectrodeFile {
  const { rows, numberAt } = fixedRows(text, path);
  // A last line "REF name" only names the reference.
  const points = rows
    .filter(({ cells }) => !(cells.length <= 2 && /^REF$/i.test(cells[0])))
    .map((row) => {
      const { cells } = row;
      const typed =
        /^(EEG|EOG|ECG|EMG|SCP|POL|PGR|ICR|MEG|FID|REF)$/i.test(cells[0]) &&
        (cells.length > 3 || !isNumber(cells[1] ?? ""));
      const at = typed ? 1 : 0;
      if (cells.length < at + 3 || cells.length > at + 4)
        throw wrongColumns(path, row, "a type, a name and two angles");
      const position = areUnknown(cells.slice(at + 1, at + 3))
        ? undefined
        : onSphere(numberAt(row, at + 1), numberAt(row, at + 2));
      return { name: cells[at], position, role: typed ? roleNamed(cells[0]) : undefined };
    });
  return gather(path, points, FROM_ANGLES);
}

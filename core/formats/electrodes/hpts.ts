import { gather, roleNamed, type ElectrodeEntry, type ElectrodeFile } from "./electrode-file.js";
import { areUnknown, fixedRows, wrongColumns } from "./rows.js";

/** Neuromag's numbering of the fiducials, from 1. */
export const CARDINALS = ["lpa", "nasion", "rpa"];

/** MNE's head points, in mm: a category, a name or number, and a position. */
export function readHpts(text: string, path: string): ElectrodeFile {
  const { rows, numberAt } = fixedRows(text, path);
  const points = rows.map((row): ElectrodeEntry => {
    const [category, label] = row.cells;
    const role = roleNamed(category);
    if (row.cells.length !== 5 || !(role ?? /^eeg$/i.test(category))) {
      throw wrongColumns(path, row, '"cardinal", "hpi", "eeg" or "extra", a name and three coordinates');
    }
    const name = role === "fiducial" ? (CARDINALS[Number(label) - 1] ?? label) : label;
    if (areUnknown(row.cells.slice(2))) return { name, role };
    return { name, role, position: [numberAt(row, 2), numberAt(row, 3), numberAt(row, 4)] };
  });
  return gather(path, points, { unit: "mm" });
}

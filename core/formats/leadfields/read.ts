import { InputError } from "../../errors.js";
import { rowsIn } from "../../math/rows.js";
import { averageReference } from "../../model/reference.js";
import type { Task } from "../../task.js";
import { readFif } from "../fif/read.js";
import type { Files } from "../files.js";
import { readMat } from "../mat/read.js";
import { matRows, type MatStruct } from "../mat/value.js";
import { readBrainstormLeadfield } from "./brainstorm.js";
import { findFieldTripLeadfields, readFieldTripLeadfield } from "./fieldtrip.js";
import { UNSTATED_FRAME, unusableLeadfield, type ImportedLeadfield } from "./imported.js";
import { readMneLeadfield } from "./mne-import.js";
import { readNpyLeadfield } from "./npy-import.js";

/** A source a micrometre from an electrode has a gain of about 10¹². */
const isPossible = (value: number): boolean => Math.abs(value) < 1e30;

export function holdsLeadfield(variables: MatStruct): boolean {
  return variables.has("Gain") || variables.has("linop") || findFieldTripLeadfields(variables).length > 0;
}

function readMatLeadfield(variables: MatStruct, path: string, task: Task): ImportedLeadfield {
  if (variables.has("Gain")) return readBrainstormLeadfield(variables, path, task);
  const linop = matRows(variables.get("linop"));
  if (linop) return { format: "OpenMEEG gain", frame: UNSTATED_FRAME, electrodeCount: linop.rows, gain: linop.values };
  const models = findFieldTripLeadfields(variables);
  if (models.length === 1) return readFieldTripLeadfield(models[0], path, task);
  throw new InputError({
    file: path,
    cause: `It holds ${models.length || "no"} leadfields of FieldTrip, Brainstorm or OpenMEEG.`,
    remedy: "Save one result of ft_prepare_leadfield in a file of its own.",
  });
}

async function readAsStored(files: Files, path: string, task: Task): Promise<ImportedLeadfield> {
  if (/\.npy$/i.test(path)) return readNpyLeadfield(files, path, task);
  if (/\.fif(\.gz)?$/i.test(path)) return readMneLeadfield(await readFif(files, path));
  if (/\.mat$/i.test(path)) return readMatLeadfield(await readMat(await files.read(path), path), path, task);
  throw new InputError({
    file: path,
    cause: "No leadfield that headfield reads has this extension.",
    remedy: "Give a .npy, a -fwd.fif or a .mat file.",
  });
}

/** A leadfield of ours or of another program, on the average reference, so that it can be compared with ours. */
export async function readLeadfield(files: Files, path: string, task: Task): Promise<ImportedLeadfield> {
  const leadfield = await readAsStored(files, path, task);
  const { electrodeCount: rows, gain, names, electrodePositions, sourcePositions } = leadfield;
  const columns = gain.length / rows;
  if (!(columns > 0) || columns % 3 !== 0)
    throw unusableLeadfield(path, `Its gain has ${columns || 0} columns, which is not three for each source.`);
  const counts = [
    [names?.length, rows],
    [electrodePositions?.length, 3 * rows],
    [sourcePositions?.length, columns],
  ];
  if (counts.some(([found, expected]) => found !== undefined && found !== expected))
    throw unusableLeadfield(path, `Its names or positions do not fit its gain of ${rows} rows and ${columns} columns.`);
  if (![gain, electrodePositions, sourcePositions].every((values) => values?.every(isPossible) ?? true))
    throw unusableLeadfield(path, "Some of its entries are not numbers, or are impossibly large.");
  const referenced = gain.slice();
  averageReference(rowsIn(referenced, rows));
  return { ...leadfield, gain: referenced };
}

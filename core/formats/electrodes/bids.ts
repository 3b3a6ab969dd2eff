import { InputError } from "../../errors.js";
import { scale, type Vec3 } from "../../geometry/vector.js";
import { landmarkNamed } from "../../model/landmarks.js";
import { METRES_PER } from "../../units.js";
import { baseName, type Files } from "../files.js";
import { decodeText } from "../text/decode.js";
import { statedUnit } from "../text/table-points.js";
import type { ElectrodeFile } from "./electrode-file.js";

type Fields = Partial<Record<string, unknown>>;

const isFields = (value: unknown): value is Fields => typeof value === "object" && value !== null;
const isPoint = (value: unknown): value is Vec3 =>
  Array.isArray(value) && value.length === 3 && value.every(Number.isFinite);

/** The coordsystem.json whose name has the most of the table's own parts, and no others. */
async function findSidecar(files: Files, path: string): Promise<string | undefined> {
  const parts = baseName(path).split("_");
  if (!/^electrodes\.tsv(\.gz)?$/i.test(parts.pop() ?? "")) return undefined;
  const folder = files.folderOf(path);
  const fitting = (await files.list(folder)).filter((name) => {
    const own = name.split("_");
    return own.pop() === "coordsystem.json" && own.every((part) => parts.includes(part));
  });
  const best = fitting.sort((a, b) => b.length - a.length).at(0);
  return best && files.join(folder, best);
}

function parseFields(text: string, path: string): Fields {
  try {
    const fields: unknown = JSON.parse(text);
    if (isFields(fields)) return fields;
  } catch {
    // Refused below.
  }
  throw new InputError({
    file: path,
    cause: "This is not a JSON object.",
    remedy: "Correct it; the BIDS validator shows where.",
  });
}

/** Adds what a BIDS coordsystem.json beside the table says: unit, frame, fiducials, and whether it is intracranial. */
export async function withCoordinateSystem(table: ElectrodeFile, files: Files): Promise<ElectrodeFile> {
  const path = await findSidecar(files, table.path);
  if (!path) return table;
  const fields = parseFields(decodeText(await files.read(path), path), path);
  const text = (key: string): string | undefined => (typeof fields[key] === "string" ? fields[key].trim() : undefined);
  const modality = text("iEEGCoordinateSystem") ? "iEEG" : "EEG";
  const frame = text(`${modality}CoordinateSystem`);
  const unit = statedUnit([text(`${modality}CoordinateUnits`), table.unit], path);

  const fiducials = { ...table.fiducials };
  for (const group of ["AnatomicalLandmark", "Fiducials"]) {
    const points = fields[`${group}Coordinates`];
    const ownFrame = text(`${group}CoordinateSystem`) ?? frame;
    if (!isFields(points) || ownFrame?.toLowerCase() !== frame?.toLowerCase()) continue;
    const own = statedUnit([text(`${group}CoordinateUnits`)], path);
    for (const [name, point] of Object.entries(points)) {
      const kind = landmarkNamed(name);
      if (kind && isPoint(point))
        fiducials[kind] ??= scale(point, own && unit ? METRES_PER[own] / METRES_PER[unit] : 1);
    }
  }
  return { ...table, unit, frame, fiducials, implanted: table.implanted.map((flag) => flag || modality === "iEEG") };
}

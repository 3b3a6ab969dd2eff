import { InputError } from "../../errors.js";
import { norm, pointAt, scale, type Vec3 } from "../../geometry/vector.js";
import type { Files } from "../files.js";
import { readMat } from "../mat/read.js";
import { matRows, matStructs, matText, matTexts, outerStructs, type MatStruct, type MatValue } from "../mat/value.js";
import { damaged } from "../messages.js";
import { statedUnit } from "../text/table-points.js";
import { gather, roleNamed, type ElectrodeEntry, type ElectrodeFile } from "./electrode-file.js";

/** The first column of a matrix. Brainstorm writes zeros for an unknown position. */
function firstPoint(value: MatValue | undefined): Vec3 | undefined {
  const point = value?.kind === "numeric" && value.values.length >= 3 ? pointAt(value.values, 0) : undefined;
  return point && norm(point) > 0 ? point : undefined;
}

function readBrainstorm(variables: MatStruct, path: string): ElectrodeFile {
  const channels = matStructs(variables.get("Channel")).flatMap((channel): ElectrodeEntry[] => {
    const type = matText(channel.get("Type")) ?? "";
    if (!/^(S?EEG|ECOG)$/i.test(type)) return [];
    return [
      { name: matText(channel.get("Name")) ?? "", position: firstPoint(channel.get("Loc")), role: roleNamed(type) },
    ];
  });
  // The fiducials are in mm in older files, and in metres in newer ones.
  const scs = matStructs(variables.get("SCS")).at(0);
  const fiducials = ["NAS", "LPA", "RPA"].flatMap((name): ElectrodeEntry[] => {
    const point = firstPoint(scs?.get(name));
    return point ? [{ name, role: "fiducial", position: norm(point) > 1 ? scale(point, 1e-3) : point }] : [];
  });
  return gather(path, [...channels, ...fiducials], { unit: "m", frame: "Brainstorm SCS" });
}

/** FieldTrip's `elec`, alone or within a structure of data. */
function findElec(variables: MatStruct): MatStruct | undefined {
  const structs = outerStructs(variables).flatMap((fields) => [fields, ...matStructs(fields.get("elec"))]);
  return structs.find((fields) => fields.has("elecpos"));
}

export function holdsElectrodes(variables: MatStruct): boolean {
  return variables.has("Channel") || findElec(variables) !== undefined;
}

/** Brainstorm's channel file, or FieldTrip's `elec` structure. */
export async function readMatElectrodes(files: Files, path: string): Promise<ElectrodeFile> {
  const variables = await readMat(await files.read(path), path);
  if (variables.has("Channel")) return readBrainstorm(variables, path);
  const elec = findElec(variables);
  if (!elec) {
    throw new InputError({
      file: path,
      cause: 'The file holds neither Brainstorm\'s "Channel" nor FieldTrip\'s "elecpos".',
      remedy: "Name a channel file, or save the electrodes as a table with writetable.",
    });
  }
  const names = matTexts(elec.get("label"));
  const positions = matRows(elec.get("elecpos"));
  if (positions?.columns !== 3 || positions.rows !== names.length)
    throw damaged(path, "The labels do not match the positions.");
  const points = names.map((name, e) => {
    const position = pointAt(positions.values, e);
    return { name, position: position.every(Number.isNaN) ? undefined : position };
  });
  return gather(path, points, {
    unit: statedUnit([matText(elec.get("unit"))], path),
    frame: matText(elec.get("coordsys")),
  });
}

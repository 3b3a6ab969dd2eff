import { norm, scale, type Vec3 } from "../../geometry/vector.js";
import { damaged } from "../messages.js";
import { AXES, checkWidth, dataRows } from "../text/table-points.js";
import { findHeader, splitTable } from "../text/table.js";
import { FROM_ANGLES, gather, roleNamed, SPHERE_RADIUS, type ElectrodeFile } from "./electrode-file.js";
import { pointReader } from "./rows.js";
import { NAME_HEADINGS } from "./table.js";

/** EEGLAB's channel table. Its X points to the nose and its Y to the left; they are turned to right and forward. */
export function readCed(text: string, path: string): ElectrodeFile {
  const table = splitTable(text, path);
  const header = findHeader(table, { ...AXES, name: NAME_HEADINGS, type: /^type$/ }, ["name", "x", "y", "z"]);
  if (!header) throw damaged(path, 'There is no header with "labels", "X", "Y" and "Z".');
  const { name = 0, x = 0, y = 0, z = 0, type = -1 } = header.columns;
  const pointAt = pointReader(table);
  const points = [...dataRows(table, header.line + 1)].map((row) => {
    checkWidth(table, row, header.width);
    const stored = pointAt(row, [x, y, z]);
    const position: Vec3 | undefined = stored && [-stored[1], stored[0], stored[2]];
    return { name: row.cells[name] ?? "", position, role: roleNamed(row.cells[type] ?? "") };
  });
  // EEGLAB's own templates lie on a sphere, of radius 1 or 85.
  const radius = points.map(({ position }) => position && norm(position)).find(Boolean) ?? NaN;
  if (!points.every(({ position }) => !position || Math.abs(norm(position) / radius - 1) < 0.01))
    return gather(path, points);
  const onSphere = points.map((point) => ({
    ...point,
    position: point.position && scale(point.position, SPHERE_RADIUS / radius),
  }));
  return gather(path, onSphere, FROM_ANGLES);
}

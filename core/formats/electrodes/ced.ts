import { InputError } from "../../errors.js";
import { norm, scale, type Vec3 } from "../../geometry/vector.js";
import { parseNumber } from "../text/number.js";
import { AXES, checkWidth, dataRows } from "../text/table-points.js";
import { findHeader, splitTable, type Header, type Row, type Table } from "../text/table.js";
import { FROM_ANGLES, gather, roleNamed, SPHERE_RADIUS, type ElectrodeFile } from "./electrode-file.js";
import { pointReader } from "./rows.js";
import { NAME_HEADINGS } from "./table.js";

type Layout = Pick<Header<"name" | "x" | "y" | "z" | "type">, "line" | "width" | "columns">;

/** EEGLAB's own order: number, label, theta, radius, X, Y, Z, three spherical coordinates, and type. */
const FIXED = { name: 1, theta: 2, x: 4, y: 5, z: 6, type: 10 };
/** In radians, well above the rounding of its tables. */
const THETA_TOLERANCE = 0.05;

/** Whether theta, in degrees clockwise from the nose, is the direction of X and Y. Near the vertex any is. */
function fitsFixedOrder({ cells }: Row): boolean {
  const [theta, x, y, z] = [FIXED.theta, FIXED.x, FIXED.y, FIXED.z].map((column) => parseNumber(cells[column] ?? ""));
  const [angle, across] = [(theta * Math.PI) / 180, Math.hypot(x, y)];
  const miss = Math.hypot(x - across * Math.cos(angle), y + across * Math.sin(angle));
  return miss < THETA_TOLERANCE * Math.hypot(x, y, z);
}

/** Without headings, the angles must bear out that the columns are in that order. */
function fixedLayout(table: Table): Layout {
  const numbered = [...table.rows()].filter(({ cells }) => /^\d+$/.test(cells[0]) && cells.length > 1);
  const placed = numbered.filter(({ cells }) => cells.slice(FIXED.theta, FIXED.type).some((cell) => parseNumber(cell)));
  if (placed.length > 0 && placed.every(fitsFixedOrder))
    return { line: numbered[0].line - 1, width: Infinity, columns: FIXED };
  throw new InputError({
    file: table.path,
    cause: "It has no headings, and its columns are not in EEGLAB's order: number, label, theta, radius, X, Y and Z.",
    remedy: 'Head the columns "labels", "X", "Y" and "Z".',
  });
}

/** EEGLAB's channel table. Its X points to the nose and its Y to the left; they are turned to right and forward. */
export function readCed(text: string, path: string): ElectrodeFile {
  const table = splitTable(text, path);
  const header: Layout =
    findHeader(table, { ...AXES, name: NAME_HEADINGS, type: /^type$/ }, ["name", "x", "y", "z"]) ?? fixedLayout(table);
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

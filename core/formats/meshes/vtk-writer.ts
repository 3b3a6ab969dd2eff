export interface PolyData {
  /** In metres. */
  readonly points: ArrayLike<number>;
  /** The point numbers of each line, or of each polygon. */
  readonly cells: readonly ArrayLike<number>[];
  readonly kind: "LINES" | "POLYGONS";
  /** By name, one number or several for each cell. */
  readonly fields: Readonly<Record<string, readonly (readonly number[])[]>>;
}

/** Legacy VTK text in millimetres. 3D Slicer takes the frame from the title. */
export function writeVtk({ points, cells, kind, fields }: PolyData): string {
  const row = (values: readonly number[]): string => values.map((value) => Number(value.toPrecision(7))).join(" ");
  const count = points.length / 3;
  return [
    "# vtk DataFile Version 3.0\nheadfield, mm, SPACE=RAS\nASCII\nDATASET POLYDATA",
    `POINTS ${count} float`,
    ...Array.from({ length: count }, (_, i) => row([0, 1, 2].map((axis) => 1e3 * points[3 * i + axis]))),
    `${kind} ${cells.length} ${cells.reduce((sum, cell) => sum + 1 + cell.length, 0)}`,
    ...cells.map((cell) => [cell.length, ...Array.from(cell)].join(" ")),
    `CELL_DATA ${cells.length}\nFIELD FieldData ${Object.keys(fields).length}`,
    ...Object.entries(fields).flatMap(([name, rows]) => [
      `${name} ${rows[0].length} ${rows.length} float`,
      ...rows.map(row),
    ]),
    "",
  ].join("\n");
}

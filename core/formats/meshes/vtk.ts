import { InputError } from "../../errors.js";
import { excerpt } from "../../words.js";
import { numberTypeNamed } from "../binary/bytes.js";
import { addPolygon, makeMesh, type MeshFile } from "./mesh-file.js";
import { MixedReader } from "./mixed-reader.js";
import { addStrip, cellsByOffsets } from "./vtk-cells.js";

/** VTK's cell types. Points and lines come below these, and volumes above. */
const CELL = { triangle: 5, strip: 6, quadrangle: 9 };

function readArray(reader: MixedReader, typeName = "", count: number): Float64Array {
  const type = numberTypeNamed(typeName.replace(/^vtktype/i, "").replace(/^vtkidtype$/i, "int"));
  if (!type) throw reader.fail(`${excerpt(typeName)} is not a type of number.`);
  return reader.numbers(type, count);
}

/** Up to version 4 each cell begins with its length. Version 5 lists offsets and vertices apart. */
function readCells(reader: MixedReader, count: number, size: number, version: number): Float64Array[] {
  if (version >= 5) {
    const [offsets, connectivity] = [count, size].map((length) =>
      readArray(reader, reader.nextLine()?.split(/\s+/)[1], length),
    );
    return [...cellsByOffsets(connectivity, offsets.subarray(1), reader.path)];
  }
  const values = reader.numbers("i4", size);
  const cells: Float64Array[] = [];
  let at = 0;
  while (at < size && values[at] >= 0) cells.push(values.subarray(at + 1, (at += values[at] + 1)));
  if (cells.length !== count || at !== size) throw reader.fail("the cells do not add up to the announced size.");
  return cells;
}

/** VTK's legacy format, as text or binary: polygons, strips, or the surface cells of an unstructured grid. */
export function readVtk(bytes: Uint8Array, path: string): MeshFile {
  const reader = new MixedReader(bytes, path);
  reader.littleEndian = false;
  const version = Number(/version\s+(\d+)/i.exec(reader.nextLine() ?? "")?.[1]);
  if (Number.isNaN(version)) throw reader.fail('the file does not begin with "# vtk DataFile Version".');
  // The title may be empty.
  reader.line();
  let vertices: ArrayLike<number> = [];
  let gridCells: Float64Array[] = [];
  let hasLines = false;
  const corners: number[] = [];
  for (let line = reader.nextLine(); line !== undefined; line = reader.nextLine()) {
    const [keyword, first, second] = line.toUpperCase().split(/\s+/);
    if (keyword === "POINT_DATA" || keyword === "CELL_DATA") break;
    if (keyword === "BINARY") reader.binary = true;
    else if (keyword === "POINTS") vertices = readArray(reader, second, 3 * Number(first));
    else if (["POLYGONS", "TRIANGLE_STRIPS", "CELLS", "LINES", "VERTICES"].includes(keyword)) {
      const cells = readCells(reader, Number(first), Number(second), version);
      hasLines ||= keyword === "LINES";
      if (keyword === "CELLS") gridCells = cells;
      if (keyword === "POLYGONS") for (const cell of cells) addPolygon(corners, cell, path);
      if (keyword === "TRIANGLE_STRIPS") for (const cell of cells) addStrip(corners, cell, path);
    } else if (keyword === "CELL_TYPES") {
      const types = reader.numbers("i4", gridCells.length);
      if (types.some((type) => type > CELL.quadrangle)) {
        throw new InputError({
          file: path,
          cause: "This VTK file holds a volume mesh.",
          remedy: "Convert it with `meshio convert` to Gmsh .msh, or save its surface.",
        });
      }
      types.forEach((type, at) => {
        if (type === CELL.strip) addStrip(corners, gridCells[at], path);
        else if (type >= CELL.triangle) addPolygon(corners, gridCells[at], path);
      });
    } else if (/^[-+.\d]/.test(keyword) && vertices.length > 0 && corners.length === 0) {
      throw reader.fail("more points follow than are announced.");
    }
  }
  if (hasLines && corners.length === 0) {
    throw new InputError({
      file: path,
      cause: "This VTK file holds lines, not a surface.",
      remedy: "If they are tracts, convert them to TCK with MRtrix's tckconvert.",
    });
  }
  return makeMesh(path, vertices, corners);
}

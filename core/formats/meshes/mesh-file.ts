import type { Affine } from "../../geometry/affine.js";
import type { Mesh } from "../../geometry/mesh.js";
import type { LengthUnit } from "../../units.js";
import { damaged } from "../messages.js";

/** A surface in its file's own numbers and winding. */
export interface MeshFile extends Mesh {
  /** When the file or its format states one. */
  readonly unit?: LengthUnit;
  /** In words, when the file states one. */
  readonly frame?: string;
  /** From FreeSurfer's surface RAS to scanner RAS, in metres. Absent when the vertices are there already. */
  readonly toScanner?: Affine;
  /** Where a file can hold several surfaces. */
  readonly name?: string;
  /** Of the tissue inside, in S/m, when the file has it. */
  readonly conductivity?: number;
}

/** `base` is the number that the file gives its first vertex. */
export function makeMesh(path: string, vertices: ArrayLike<number>, corners: ArrayLike<number>, base = 0): Mesh {
  if (vertices.length % 3 !== 0 || corners.length % 3 !== 0) {
    throw damaged(path, "The vertices or triangles do not come in threes.");
  }
  for (let i = 0; i < vertices.length; i++) {
    if (!(Math.abs(vertices[i]) < 1e12)) {
      throw damaged(path, `Vertex ${Math.floor(i / 3) + base} has the coordinate ${vertices[i]}.`);
    }
  }
  const triangles = new Uint32Array(corners.length);
  for (let i = 0; i < corners.length; i++) {
    triangles[i] = corners[i] - base;
    if (triangles[i] !== corners[i] - base) {
      throw damaged(path, `Triangle ${Math.floor(i / 3) + base} names vertex ${corners[i]}, which cannot exist.`);
    }
  }
  return { vertices: vertices instanceof Float64Array ? vertices : Float64Array.from(vertices), triangles };
}

/** Appends a polygon as a fan of triangles. */
export function addPolygon(corners: number[], polygon: ArrayLike<number>, path: string): void {
  if (polygon.length < 3) throw damaged(path, `The face after triangle ${corners.length / 3} has under three corners.`);
  for (let i = 2; i < polygon.length; i++) corners.push(polygon[0], polygon[i - 1], polygon[i]);
}

export function checkIndices({ vertices, triangles }: Mesh, path: string): void {
  const count = vertices.length / 3;
  const at = triangles.findIndex((vertex) => vertex >= count);
  if (at < 0) return;
  const hint = triangles[at] === count && !triangles.includes(0) ? " The file seems to count from 1." : "";
  throw damaged(
    path,
    `Triangle ${Math.floor(at / 3)} names vertex ${triangles[at]}, but the vertices run from 0 to ${count - 1}.${hint}`,
  );
}

/**
 * FreeSurfer and GIfTI are in mm by convention, but some tools fill them with metres or centimetres. The convention is
 * taken as the file's word only where the numbers are too large to be anything else.
 */
export function conventionalMm({ vertices }: Mesh): "mm" | undefined {
  return vertices.some((coordinate) => Math.abs(coordinate) > 40) ? "mm" : undefined;
}

/** A line of text for each vertex or triangle. */
export function linesOfThree(values: ArrayLike<number>, prefix = ""): string[] {
  return Array.from(
    { length: values.length / 3 },
    (_, i) => `${prefix}${values[3 * i]} ${values[3 * i + 1]} ${values[3 * i + 2]}`,
  );
}

import { readMat } from "../mat/read.js";
import { matRows, matStructs, matText, type MatStruct } from "../mat/value.js";
import { damaged } from "../messages.js";
import { statedUnit } from "../text/table-points.js";
import { makeMesh, type MeshFile } from "./mesh-file.js";

/** Brainstorm's fields, FieldTrip's new and old ones, and those of MATLAB's patch. */
const FIELDS = [
  ["Vertices", "Faces"],
  ["pos", "tri"],
  ["pnt", "tri"],
  ["vertices", "faces"],
];

function meshesIn(fields: MatStruct, path: string, outerUnit?: string): MeshFile[] {
  const unit = matText(fields.get("unit")) ?? outerUnit;
  const names = FIELDS.find((pair) => pair.every((name) => fields.has(name)));
  if (!names) return [...fields.values()].flatMap(matStructs).flatMap((inner) => meshesIn(inner, path, unit));
  const [vertices, triangles] = names.map((name) => matRows(fields.get(name)));
  if (vertices?.columns !== 3 || triangles?.columns !== 3)
    throw damaged(path, `"${names.join('" and "')}" do not have three columns.`);
  const mesh = makeMesh(path, vertices.values, triangles.values, 1);
  if (names[0] === "Vertices" && fields.has("Comment")) return [{ ...mesh, unit: "m", frame: "Brainstorm SCS" }];
  return [{ ...mesh, unit: statedUnit([unit], path), frame: matText(fields.get("coordsys")) }];
}

/** Brainstorm's tess_*.mat, or FieldTrip's meshes and head models. Several surfaces are numbered from 1. */
export async function readMatMeshes(bytes: Uint8Array, path: string): Promise<MeshFile[]> {
  const variables = await readMat(bytes, path);
  const meshes = meshesIn(variables, path);
  return meshes.length === 1 ? meshes : meshes.map((mesh, index) => ({ ...mesh, name: String(index + 1) }));
}

import { triangleCount, vertexCount, type Mesh } from "../../geometry/mesh.js";
import { vertexNormals } from "../../geometry/normals.js";
import { decodeText } from "../text/decode.js";
import { TextReader } from "../text/reader.js";
import { linesOfThree, makeMesh } from "./mesh-file.js";

/**
 * The dialects of .tri. OpenMEEG's and BrainVISA's has a dash before each count, and counts vertices from 0. MNE's and
 * FreeSurfer's counts from 1, and may number its rows. Either may follow a vertex with its normal.
 */
export function readTri(bytes: Uint8Array, path: string): Mesh {
  const reader = new TextReader(decodeText(bytes, path), path);
  const dashed = reader.peek()?.startsWith("-") ?? false;
  const readBlock = (): Float64Array => {
    const [count] = reader.line().join(" ").replace(/^- ?/, "").split(" ");
    const values = new Float64Array(3 * reader.count(count));
    let width: number | undefined;
    for (let at = 0; at < values.length; at += 3) {
      const row = reader.numberLine(3);
      if (row.length !== (width ??= row.length)) throw reader.fail(`there are ${row.length} numbers, not ${width}.`);
      const first = row.length % 3 === 1 ? 1 : 0;
      values.set(row.slice(first, first + 3), at);
    }
    return values;
  };
  const [vertices, corners] = [readBlock(), readBlock()];
  reader.end();
  return makeMesh(path, vertices, corners, dashed || corners.includes(0) ? 0 : 1);
}

/** In OpenMEEG's dialect. */
export function writeTri(mesh: Mesh): string {
  const normals = linesOfThree(vertexNormals(mesh));
  const vertices = linesOfThree(mesh.vertices).map((line, vertex) => `${line} ${normals[vertex]}`);
  const count = triangleCount(mesh);
  return [
    `- ${vertexCount(mesh)}`,
    ...vertices,
    `- ${count} ${count} ${count}`,
    ...linesOfThree(mesh.triangles),
    "",
  ].join("\n");
}

import { triangleCount, vertexCount, type Mesh } from "../../geometry/mesh.js";
import { decodeText } from "../text/decode.js";
import { TextReader } from "../text/reader.js";
import { addPolygon, linesOfThree, makeMesh } from "./mesh-file.js";

/** Geomview's OFF. Colours and normals after a line's own numbers are passed over. */
export function readOff(bytes: Uint8Array, path: string): Mesh {
  const reader = new TextReader(decodeText(bytes, path), path);
  // The keyword is optional, and some writers run the counts on after it.
  let counts = reader
    .line()
    .join(" ")
    .replace(/^(ST)?C?N?OFF ?/i, "")
    .split(" ");
  if (counts[0] === "") counts = reader.line();
  if (counts.length < 2) throw reader.fail("the numbers of vertices and faces were expected.");
  const vertices = new Float64Array(3 * reader.count(counts[0]));
  const faceCount = reader.count(counts[1]);
  for (let at = 0; at < vertices.length; at += 3) vertices.set(reader.numberLine(3).slice(0, 3), at);
  const corners: number[] = [];
  for (let face = 0; face < faceCount; face++) {
    const [size, ...rest] = reader.numberLine(4);
    if (!Number.isInteger(size) || size < 3 || rest.length < size) {
      throw reader.fail(`a face of ${size} corners is followed by ${rest.length} numbers.`);
    }
    addPolygon(corners, rest.slice(0, size), path);
  }
  reader.end();
  return makeMesh(path, vertices, corners);
}

export function writeOff(mesh: Mesh): string {
  const header = ["OFF", `${vertexCount(mesh)} ${triangleCount(mesh)} 0`];
  return [...header, ...linesOfThree(mesh.vertices), ...linesOfThree(mesh.triangles, "3 "), ""].join("\n");
}

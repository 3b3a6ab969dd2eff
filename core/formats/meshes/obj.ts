import { InputError } from "../../errors.js";
import type { Mesh } from "../../geometry/mesh.js";
import { decodeText } from "../text/decode.js";
import { TextReader } from "../text/reader.js";
import { addPolygon, makeMesh } from "./mesh-file.js";

/** Wavefront's OBJ: its vertices and faces. Textures, normals and groups are passed over. */
export function readObj(bytes: Uint8Array, path: string): Mesh {
  const reader = new TextReader(decodeText(bytes, path).replaceAll("\\\n", " "), path);
  if (reader.peek() === "P") {
    throw new InputError({
      file: path,
      cause: "This is an MNI surface object, not a Wavefront OBJ.",
      remedy: "Convert it to GIfTI or PLY, for instance with Surf Ice.",
    });
  }
  const vertices: number[] = [];
  const corners: number[] = [];
  while (reader.peek() !== undefined) {
    const [keyword, ...words] = reader.line();
    if (/^v$/i.test(keyword)) {
      if (words.length < 3) throw reader.fail("a vertex needs three numbers.");
      vertices.push(...words.slice(0, 3).map((word) => reader.number(word)));
    } else if (/^f$/i.test(keyword)) {
      // A negative number counts back from the latest vertex.
      const polygon = words.map((word) => reader.number(word.split("/")[0]));
      addPolygon(
        corners,
        polygon.map((vertex) => (vertex < 0 ? vertices.length / 3 + 1 + vertex : vertex)),
        path,
      );
    }
  }
  return makeMesh(path, vertices, corners, 1);
}

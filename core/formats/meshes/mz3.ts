import type { Mesh } from "../../geometry/mesh.js";
import { ByteReader } from "../binary/bytes.js";
import { damaged } from "../messages.js";
import { makeMesh } from "./mesh-file.js";

const SIGNATURE = 0x5a4d;
const FACES_AND_VERTICES = 0b11;

/** The format of Surf Ice and NiiVue. */
export function readMz3(bytes: Uint8Array, path: string): Mesh {
  const reader = new ByteReader(bytes, path, true);
  const [signature, contents] = reader.numbers("u2", 2);
  if (signature !== SIGNATURE) throw damaged(path, 'The file does not begin with "MZ".');
  if ((contents & FACES_AND_VERTICES) !== FACES_AND_VERTICES) return makeMesh(path, [], []);
  const [faceCount, vertexCount, padding] = reader.numbers("u4", 3);
  reader.skip(padding);
  const corners = reader.numbers("i4", 3 * faceCount);
  return makeMesh(path, reader.numbers("f4", 3 * vertexCount), corners);
}

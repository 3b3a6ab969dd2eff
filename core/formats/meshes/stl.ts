import type { Mesh } from "../../geometry/mesh.js";
import { weld } from "../../geometry/weld.js";
import { latin1 } from "../../words.js";
import { ByteReader } from "../binary/bytes.js";
import { damaged } from "../messages.js";
import { decodeText } from "../text/decode.js";
import { TextReader } from "../text/reader.js";
import { makeMesh } from "./mesh-file.js";

const HEADER_BYTES = 84;
const FACET_BYTES = 50;

function readBinary(bytes: Uint8Array, path: string): Float64Array {
  const reader = new ByteReader(bytes, path, true);
  reader.skip(HEADER_BYTES - 4);
  const count = reader.number("u4");
  if (count * FACET_BYTES > reader.left || reader.left - count * FACET_BYTES >= FACET_BYTES) {
    throw damaged(
      path,
      `${count} triangles are announced, but the file has room for ${Math.floor(reader.left / FACET_BYTES)}.`,
    );
  }
  const corners = new Float64Array(9 * count);
  for (let facet = 0; facet < count; facet++) {
    reader.at = HEADER_BYTES + facet * FACET_BYTES + 12;
    corners.set(reader.numbers("f4", 9), 9 * facet);
  }
  return corners;
}

function readText(bytes: Uint8Array, path: string): number[] {
  const reader = new TextReader(decodeText(bytes, path), path);
  const corners: number[] = [];
  let [inLoop, ended] = [0, false];
  while (reader.peek() !== undefined) {
    const [first, ...rest] = reader.line();
    const keyword = first.toLowerCase();
    ended = keyword === "endsolid" || keyword === "end";
    if (keyword === "vertex") {
      if (rest.length !== 3) throw reader.fail("a vertex needs three numbers.");
      corners.push(...rest.map((word) => reader.number(word)));
      inLoop++;
    } else if (keyword === "endloop") {
      if (inLoop !== 3) throw reader.fail(`a facet has ${inLoop} vertices.`);
      inLoop = 0;
    }
  }
  if (!ended) throw reader.fail('the file ends without "endsolid".');
  return corners;
}

/** STL repeats a vertex for each of its triangles; equal ones are joined. */
export function readStl(bytes: Uint8Array, path: string): Mesh {
  // A binary file may begin with "solid" too, so look for a facet.
  const isText = /\bfacet\s+normal|endsolid/i.test(latin1(bytes.subarray(0, 2048)).replaceAll("\0", ""));
  const corners = isText ? readText(bytes, path) : readBinary(bytes, path);
  return weld(
    makeMesh(
      path,
      corners,
      new Uint32Array(corners.length / 3).map((_, i) => i),
    ),
    0,
  );
}

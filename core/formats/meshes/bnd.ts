import { ByteReader } from "../binary/bytes.js";
import { baseName, type Files } from "../files.js";
import { damaged } from "../messages.js";
import { decodeText } from "../text/decode.js";
import { TextReader } from "../text/reader.js";
import { statedUnit } from "../text/table-points.js";
import { makeMesh, type MeshFile } from "./mesh-file.js";

/** ASA's boundary. The numbers follow their keyword, or lie in the binary file that it names. */
export async function readBnd(bytes: Uint8Array, path: string, files: Files): Promise<MeshFile> {
  const text = decodeText(bytes, path);
  const field = (keyword: string): RegExpExecArray | null =>
    new RegExp(`^[ \\t]*${keyword}\\b[= \\t]*(.*)`, "im").exec(text);
  const readBlock = async (keyword: string, type: "f4" | "i4"): Promise<Float64Array> => {
    const count = 3 * Number(field(`Number${keyword}`)?.[1]);
    const match = field(keyword);
    if (!match || !Number.isInteger(count) || count < 0)
      throw damaged(path, `"${keyword}" or their number is missing.`);
    const name = match[1].trim();
    if (name) {
      const external = files.join(files.folderOf(path), baseName(name));
      return new ByteReader(await files.read(external), external, true).numbers(type, count);
    }
    const reader = new TextReader(text, path);
    reader.at = match.index + match[0].length;
    return reader.numbers(count);
  };
  const mesh = makeMesh(path, await readBlock("Positions", "f4"), await readBlock("Polygons", "i4"));
  return { ...mesh, unit: statedUnit([field("UnitPosition")?.[1]], path) };
}

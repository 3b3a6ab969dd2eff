import { InputError } from "../../errors.js";
import { latin1 } from "../../words.js";
import { ByteReader } from "../binary/bytes.js";
import { damaged } from "../messages.js";
import { decodeText } from "../text/decode.js";
import { parseNumber } from "../text/number.js";
import { TextReader } from "../text/reader.js";
import { conventionalMm, makeMesh, type MeshFile } from "./mesh-file.js";
import { statedToScanner, SURFACE_RAS } from "./surface-ras.js";

const TAG_USE_REAL_RAS = 2;
const TAG_GEOMETRY = 20;

/** The footer says whether the vertices are in scanner RAS already, and gives the axes and the centre of the MRI there. */
function readFooter(reader: ByteReader): Pick<MeshFile, "frame" | "toScanner"> {
  let tag = reader.left >= 8 ? reader.number("i4") : 0;
  if (tag === TAG_USE_REAL_RAS) {
    if (reader.number("i4") !== 0) return { frame: "scanner RAS" };
    tag = reader.left >= 4 ? reader.number("i4") : 0;
  }
  const geometry = tag === TAG_GEOMETRY ? latin1(reader.take(Math.min(reader.left, 8192))) : "";
  if (!/^valid\s*=\s*1/.test(geometry)) return { frame: SURFACE_RAS };
  const triple = (name: string): number[] | undefined =>
    new RegExp(`\\n${name}_?ras\\s*=\\s*(\\S+)\\s+(\\S+)\\s+(\\S+)\\s`).exec(geometry)?.slice(1).map(parseNumber);
  const centre = triple("c");
  if (!centre?.every(Number.isFinite)) throw damaged(reader.path, "The footer's c_ras cannot be read.");
  return { frame: SURFACE_RAS, toScanner: statedToScanner([..."xyz"].map(triple), centre, reader.path) };
}

export function readFreeSurfer(bytes: Uint8Array, path: string): MeshFile {
  if (latin1(bytes.subarray(0, 3)) !== "\xff\xff\xfe") {
    throw new InputError({
      file: path,
      cause: "This is not a FreeSurfer triangle surface; it may hold curvature, or quadrangles.",
      remedy: "Name a surface such as lh.white, or convert an old one with mris_convert.",
    });
  }
  const reader = new ByteReader(bytes, path, false);
  reader.line();
  if (bytes[reader.at] === 10) reader.skip(1);
  const [vertexCount, triangleCount] = reader.numbers("i4", 2);
  const mesh = makeMesh(path, reader.numbers("f4", 3 * vertexCount), reader.numbers("i4", 3 * triangleCount));
  return { ...mesh, unit: conventionalMm(mesh), ...readFooter(reader) };
}

/** What mris_convert writes to .asc: each line ends in a flag, which is passed over. */
export function readFreeSurferAscii(bytes: Uint8Array, path: string): MeshFile {
  const reader = new TextReader(decodeText(bytes, path), path);
  const [vertices, corners] = [reader.count(), reader.count()].map((count) => {
    const values = new Float64Array(3 * count);
    for (let at = 0; at < values.length; at += 3) values.set(reader.numberLine(3).slice(0, 3), at);
    return values;
  });
  reader.end();
  const mesh = makeMesh(path, vertices, corners);
  return { ...mesh, unit: conventionalMm(mesh) };
}

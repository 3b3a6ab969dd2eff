import { InputError } from "../../errors.js";
import { joinMeshes, withoutUnusedVertices } from "../../geometry/weld.js";
import { excerpt, latin1 } from "../../words.js";
import { ByteReader, concatenate, decodeBase64, numberTypeNamed, sizeOf } from "../binary/bytes.js";
import { inflate, MAX_EXPANDED_BYTES } from "../binary/compression.js";
import { damaged } from "../messages.js";
import { decodeText } from "../text/decode.js";
import { TextReader } from "../text/reader.js";
import { findAll, parseXml, type XmlNode } from "../text/xml.js";
import { addPolygon, checkIndices, makeMesh, type MeshFile } from "./mesh-file.js";
import { addStrip, cellsByOffsets } from "./vtk-cells.js";

/** The arrays of a VTK XML file: text, Base64 or appended, plain or compressed in blocks. */
class VtkArrays {
  private readonly littleEndian: boolean;
  private expanded = 0;

  constructor(
    private readonly root: XmlNode,
    private readonly appended: { bytes: Uint8Array; raw: boolean },
    private readonly path: string,
  ) {
    const { compressor, byte_order: order } = root.attributes;
    this.littleEndian = order !== "BigEndian";
    if (compressor && compressor !== "vtkZLibDataCompressor") {
      throw new InputError({
        file: path,
        cause: `The data are compressed with ${excerpt(compressor)}.`,
        remedy: "Save the file with zlib compression, or none.",
      });
    }
  }

  private stored(array: XmlNode): Uint8Array {
    if (array.attributes.format !== "appended") return decodeBase64(array.text, this.path);
    const start = Number(array.attributes.offset);
    if (this.appended.raw) return this.appended.bytes.subarray(start);
    const offsets = [...findAll(this.root, "DataArray"), ...findAll(this.root, "Array")].map(({ attributes }) =>
      Number(attributes.offset),
    );
    const end = offsets.reduce((least, offset) => (offset > start ? Math.min(least, offset) : least), Infinity);
    return decodeBase64(latin1(this.appended.bytes.subarray(start, end)), this.path);
  }

  private bytes(array: XmlNode): Uint8Array {
    const { path, root } = this;
    const reader = new ByteReader(this.stored(array), path, this.littleEndian);
    const sizeType = root.attributes.header_type === "UInt64" ? "u8" : "u4";
    if (!root.attributes.compressor) return reader.take(reader.number(sizeType));
    const [blocks, blockSize] = reader.numbers(sizeType, 3);
    if ((this.expanded += blocks * blockSize) > MAX_EXPANDED_BYTES)
      throw damaged(path, "The arrays claim to expand past 1 GiB.");
    return concatenate(
      Array.from(reader.numbers(sizeType, blocks), (size) => inflate(reader.take(size), path, blockSize)),
    );
  }

  numbers(array: XmlNode | undefined): Float64Array {
    if (!array) return new Float64Array();
    if (array.attributes.format === "ascii") {
      const reader = new TextReader(array.text, this.path);
      const values: number[] = [];
      for (let word = reader.next(); word !== undefined; word = reader.next()) values.push(reader.number(word));
      return Float64Array.from(values);
    }
    const type = numberTypeNamed(array.attributes.type ?? "");
    if (!type) throw damaged(this.path, `${excerpt(array.attributes.type ?? "")} is not a type of number.`);
    const bytes = this.bytes(array);
    return new ByteReader(bytes, this.path, this.littleEndian).numbers(type, bytes.length / sizeOf(type));
  }

  /** Each string ends in a zero. */
  strings(array: XmlNode): string[] {
    const bytes = array.attributes.format === "ascii" ? Uint8Array.from(this.numbers(array)) : this.bytes(array);
    return new TextDecoder().decode(bytes).split("\0").slice(0, -1);
  }
}

/** Appended data may be raw bytes, which no XML parser takes, so they are cut out first. */
async function openVtp(bytes: Uint8Array, path: string): Promise<{ root: XmlNode; arrays: VtkArrays }> {
  const opening = /<AppendedData\b([^>]{0,200})>\s*_/.exec(latin1(bytes.subarray(0, 2 ** 20)));
  const tail = latin1(bytes.subarray(-200));
  const closing = tail.lastIndexOf("</AppendedData");
  if (opening && closing < 0) throw damaged(path, "The appended data end too soon.");
  const xml = opening ? `${decodeText(bytes.subarray(0, opening.index), path)}</VTKFile>` : decodeText(bytes, path);
  const root = await parseXml(xml, path);
  const appended = opening
    ? bytes.subarray(opening.index + opening[0].length, closing - tail.length)
    : new Uint8Array();
  return { root, arrays: new VtkArrays(root, { bytes: appended, raw: opening?.[1].includes("raw") ?? false }, path) };
}

/** VTK's XML polygon data. OpenMEEG keeps several surfaces in one file, by a name for each triangle. */
export async function readVtp(bytes: Uint8Array, path: string): Promise<MeshFile[]> {
  const { root, arrays } = await openVtp(bytes, path);
  const arrayIn = (node: XmlNode, group: string, name?: string): XmlNode | undefined =>
    findAll(node, group)
      .at(0)
      ?.children.find(({ attributes }) => name === undefined || attributes.Name === name);
  const pieces = findAll(root, "Piece").map((piece) => {
    const corners: number[] = [];
    for (const [group, add] of [
      ["Polys", addPolygon],
      ["Strips", addStrip],
    ] as const) {
      const [connectivity, offsets] = ["connectivity", "offsets"].map((name) =>
        arrays.numbers(arrayIn(piece, group, name)),
      );
      for (const cell of cellsByOffsets(connectivity, offsets, path)) add(corners, cell, path);
    }
    const mesh = makeMesh(path, arrays.numbers(arrayIn(piece, "Points")), corners);
    checkIndices(mesh, path);
    return mesh;
  });
  const { vertices, triangles } = joinMeshes(pieces);
  const space = arrayIn(root, "FieldData", "SPACE");
  const frame = space && arrays.strings(space).at(0);
  const namesArray = arrayIn(root, "CellData", "Names");
  if (!namesArray) return [{ vertices, triangles, frame }];
  const names = arrays.strings(namesArray);
  const distinct = [...new Set(names)];
  if (3 * names.length !== triangles.length || distinct.length > 1000)
    throw damaged(path, "The surfaces' names do not match the triangles.");
  return distinct.map((name) => ({
    name,
    ...withoutUnusedVertices({ vertices, triangles: triangles.filter((_, at) => names[Math.floor(at / 3)] === name) }),
  }));
}

import type { Mesh } from "../../geometry/mesh.js";
import { excerpt } from "../../words.js";
import { numberTypeNamed, type NumberType } from "../binary/bytes.js";
import { addPolygon, makeMesh } from "./mesh-file.js";
import { MixedReader } from "./mixed-reader.js";

interface Element {
  readonly name: string;
  readonly count: number;
  /** A list has a `countType`. */
  readonly properties: { name: string; type: NumberType; countType?: NumberType }[];
}

function readHeader(reader: MixedReader): Element[] {
  if (reader.nextLine()?.toLowerCase() !== "ply") throw reader.fail('the file does not begin with "ply".');
  const typeOf = (name = ""): NumberType => {
    const type = numberTypeNamed(name);
    if (!type) throw reader.fail(`${excerpt(name)} is not a type of number.`);
    return type;
  };
  const elements: Element[] = [];
  let format = "ascii";
  for (let line = reader.nextLine(); line?.toLowerCase() !== "end_header"; line = reader.nextLine()) {
    if (line === undefined) throw reader.fail("the header does not end.");
    const [keyword, first, second, third, fourth] = line.toLowerCase().split(/\s+/);
    if (keyword === "format") format = first;
    if (keyword === "element") {
      if (!/^\d+$/.test(second)) throw reader.fail(`${excerpt(line)} lacks a count.`);
      elements.push({ name: first, count: Number(second), properties: [] });
    }
    if (keyword === "property") {
      const isList = first === "list";
      elements
        .at(-1)
        ?.properties.push(
          isList
            ? { name: fourth, type: typeOf(third), countType: typeOf(second) }
            : { name: second, type: typeOf(first) },
        );
    }
  }
  reader.binary = format !== "ascii";
  reader.littleEndian = format !== "binary_big_endian";
  return elements;
}

/** Stanford's PLY, as text or binary of either byte order. */
export function readPly(bytes: Uint8Array, path: string): Mesh {
  const reader = new MixedReader(bytes, path);
  const vertices: number[] = [];
  const corners: number[] = [];
  for (const { name, count, properties } of readHeader(reader)) {
    const axes = [..."xyz"].map((axis) => properties.findIndex((property) => property.name === axis));
    if (name === "vertex" && axes.includes(-1)) throw reader.fail("the vertices lack x, y or z.");
    for (let item = 0; item < count && properties.length > 0; item++) {
      const values = properties.map((property) => {
        if (!property.countType) return reader.number(property.type);
        const list = reader.numbers(property.type, reader.number(property.countType));
        if (name === "face" && /^vertex_ind(ex|ices)$/.test(property.name)) addPolygon(corners, list, path);
        return NaN;
      });
      if (name === "vertex") vertices.push(...axes.map((at) => values[at]));
    }
  }
  if (!reader.binary && reader.nextLine() !== undefined) throw reader.fail("more follows than the header announces.");
  return makeMesh(path, vertices, corners);
}

import { deflateRawSync } from "node:zlib";
import { applyAffine } from "../../core/geometry/affine.js";
import { transpose } from "../../core/geometry/matrix3.js";
import type { Mesh } from "../../core/geometry/mesh.js";
import { normalize, scale, type Vec3 } from "../../core/geometry/vector.js";
import { voxelSize, type Volume } from "../../core/model/volume.js";

const bigFloats = (values: ArrayLike<number>) => Buffer.from(Float32Array.from(values).buffer).swap32();
const bigIntegers = (values: ArrayLike<number>) => Buffer.from(Int32Array.from(values).buffer).swap32();

export function mgh(volume: Volume) {
  const { size, toWorld, values } = volume;
  const centre = scale(applyAffine(toWorld, scale(size, 0.5)), 1e3);
  const geometry = bigFloats([
    ...scale(voxelSize(volume), 1e3),
    ...transpose(toWorld.linear).flatMap(normalize),
    ...centre,
  ]);
  const header = Buffer.concat([bigIntegers([1, ...size, 1, 3, 0]), Buffer.of(0, 1), geometry], 284);
  return new Uint8Array(Buffer.concat([header, bigFloats(values)]));
}

/** A mesh in metres as a FreeSurfer surface with no footer. */
export function freeSurferSurface({ vertices, triangles }: Mesh) {
  const counts = bigIntegers([vertices.length / 3, triangles.length / 3]);
  const start = Buffer.from("\xff\xff\xfecreated by a test\n\n", "latin1");
  return Buffer.concat([start, counts, bigFloats(vertices.map((metres) => 1e3 * metres)), bigIntegers(triangles)]);
}

type Element = [tag: number, vr: string, value: string | number | Buffer | Element[][]];

function encodeElements(elements: Element[], implicit = false): Buffer {
  const words = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer);
  const long = (value: number) => words(value & 0xffff, value >>> 16);
  const item = (content: Buffer) => Buffer.concat([words(0xfffe, 0xe000), long(content.length), content]);
  const encode = ([tag, vr, value]: Element) => {
    const content =
      typeof value === "string"
        ? Buffer.from(value.length % 2 ? value + (vr === "UI" ? "\0" : " ") : value)
        : typeof value === "number"
          ? words(value)
          : Array.isArray(value)
            ? Buffer.concat(value.map((inner) => item(encodeElements(inner, implicit))))
            : value;
    const length = /OW|SQ/.test(vr) ? [words(0), long(content.length)] : [words(content.length)];
    return Buffer.concat([
      words(tag >>> 16, tag & 0xffff),
      ...(implicit ? [long(content.length)] : [Buffer.from(vr), ...length]),
      content,
    ]);
  };
  return Buffer.concat(elements.toSorted((a, b) => a[0] - b[0]).map(encode));
}

/** ITU T.81, annex H, with the first predictor, and a code of five bits for each size of difference. */
function losslessJpeg(pixels: Int16Array, columns: number) {
  const binary = (value: number, width: number) => (width ? value.toString(2).padStart(width, "0") : "");
  const codes = Array.from(pixels, (pixel, i) => {
    const difference = ((pixel - (i === 0 ? 2 ** 15 : pixels[i % columns ? i - 1 : i - columns])) << 16) >> 16;
    const size = 32 - Math.clz32(Math.abs(difference));
    return binary(size, 5) + binary(difference < 0 ? difference + 2 ** size - 1 : difference, size % 16);
  });
  const bytes = `${codes.join("")}1111111`.match(/.{8}/g)!.map((bits) => parseInt(bits, 2));
  const frame = [0xff, 0xc3, 0, 11, 16, 0, pixels.length / columns, 0, columns, 1, 1, 0x11, 0];
  const table = [0xff, 0xc4, 0, 36, 0, 0, 0, 0, 0, 17, ...Array(11).fill(0), ...Array(17).keys()];
  const scan = [0xff, 0xda, 0, 8, 1, 1, 0, 1, 0, 0, ...bytes.flatMap((byte) => (byte === 0xff ? [0xff, 0] : byte))];
  const stream = [0xff, 0xd8, ...frame, ...table, ...scan, 0xff, 0xd9];
  return Buffer.from(stream.length % 2 ? [...stream, 0] : stream);
}

/** Pixel data of undefined length: an empty table of offsets, and a fragment for each frame. */
function encapsulated(frames: Buffer[]) {
  const items = [Buffer.of(), ...frames].flatMap((part) => [
    Buffer.of(0xfe, 0xff, 0, 0xe0, part.length, 0, 0, 0),
    part,
  ]);
  return Buffer.concat([
    Buffer.from("e07f10004f420000ffffffff", "hex"),
    ...items,
    Buffer.from("feffdde000000000", "hex"),
  ]);
}

interface DicomForm {
  jpeg?: boolean;
  implicit?: boolean;
  /** All frames in one file. */
  enhanced?: boolean;
  deflated?: boolean;
  /** What is left out of the file's start. */
  without?: "preamble" | "mark" | "header";
  /** One UID for all images, or a series UID for each. */
  uids?: "same" | "scattered";
  syntax?: string;
  series?: number;
  description?: string;
}

/** The files of a series. The values must be whole; they are stored signed, at a slope of 0.5 and an intercept of 3. */
export function dicomSeries(
  volume: Volume,
  { implicit, enhanced, jpeg, deflated, without, uids, syntax, series = 4, description = "t1" }: DicomForm = {},
) {
  const [columns, rows, count] = volume.size;
  const lps = ([x, y, z]: Vec3) => [-x, -y, z].map((value) => value.toFixed(6));
  const cosines = transpose(volume.toWorld.linear).slice(0, 2).map(normalize);
  const [across, down] = scale(voxelSize(volume), 1e3);
  const orientation: Element = [0x00200037, "DS", cosines.flatMap(lps).join("\\")];
  const spacing: Element = [0x00280030, "DS", `${down.toFixed(6)}\\${across.toFixed(6)}`];
  const position = (k: number): Element => [
    0x00200032,
    "DS",
    lps(scale(applyAffine(volume.toWorld, [0, 0, k]), 1e3)).join("\\"),
  ];
  const file = (first: number, frames: number, geometry: Element[]) => {
    const values = volume.values.subarray(first * columns * rows, (first + frames) * columns * rows);
    const elements: Element[] = [
      [0x00080018, "UI", `1.2.${series}.${uids === "same" ? 0 : first}`],
      [0x00080060, "CS", "MR"],
      [0x0008103e, "LO", description],
      [0x0020000e, "UI", `1.2.${series}.${uids === "scattered" ? first : 0}`],
      [0x00200011, "IS", String(series)],
      [0x00280010, "US", rows],
      [0x00280011, "US", columns],
      [0x00280100, "US", 16],
      [0x00280103, "US", 1],
      [0x00281052, "DS", "3"],
      [0x00281053, "DS", "0.5"],
    ];
    const stored = Int16Array.from(values, (value) => 2 * (value - 3));
    const frame = (k: number) => stored.subarray(k * columns * rows, (k + 1) * columns * rows);
    const pixels = jpeg
      ? encapsulated(Array.from({ length: frames }, (_, k) => losslessJpeg(frame(k), columns)))
      : encodeElements([[0x7fe00010, "OW", Buffer.from(stored.buffer)]], implicit);
    const meta = encodeElements([
      [0x00020010, "UI", syntax ?? `1.2.840.10008.1.2${jpeg ? ".4.70" : implicit ? "" : deflated ? ".1.99" : ".1"}`],
    ]);
    const header = [Buffer.alloc(128), Buffer.from("DICM"), meta];
    const body = Buffer.concat([encodeElements([...elements, ...geometry], implicit), pixels]);
    const kept = header.slice([undefined, "preamble", "mark", "header"].indexOf(without));
    return new Uint8Array(Buffer.concat([...kept, deflated ? deflateRawSync(body) : body]));
  };
  const slices = [...Array(count).keys()];
  if (!enhanced) return slices.map((k) => file(k, 1, [position(k), orientation, spacing]));
  const group = (tag: number, element: Element): Element => [tag, "SQ", [[element]]];
  return [
    file(0, count, [
      [0x00280008, "IS", String(count)],
      [0x52009229, "SQ", [[group(0x00209116, orientation), group(0x00289110, spacing)]]],
      [0x52009230, "SQ", slices.map((k) => [group(0x00209113, position(k))])],
    ]),
  ];
}

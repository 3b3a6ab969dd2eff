import { invertAffine } from "../../geometry/affine.js";
import { concatenate, viewOf } from "../binary/bytes.js";
import { EEG_COIL, TAG, TYPE } from "./codes.js";
import type { FifChannel, FifTransform } from "./structs.js";

/** Encoded tags, in the order in which they are to be written. */
export type FifPart = readonly Uint8Array[];

const FORMAT_VERSION = (1 << 16) | 3;

function pack(type: "int32" | "float32", values: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array(4 * values.length);
  const view = viewOf(bytes);
  for (let i = 0; i < values.length; i++) {
    if (type === "int32") view.setInt32(4 * i, values[i]);
    else view.setFloat32(4 * i, values[i]);
  }
  return bytes;
}

function tag(kind: number, type: number, ...data: Uint8Array[]): FifPart {
  return [pack("int32", [kind, type, data.reduce((sum, piece) => sum + piece.length, 0), 0]), ...data];
}

export function intTag(kind: number, values: number | ArrayLike<number>): FifPart {
  return tag(kind, TYPE.int32, pack("int32", typeof values === "number" ? [values] : values));
}

/** FIF's text is Latin-1. Other characters become question marks. */
export function asFifText(text: string): string {
  return text.replace(/[^\n\x20-\xff]/gu, "?");
}

function latin1(text: string): Uint8Array {
  return Uint8Array.from(asFifText(text), (character) => character.charCodeAt(0));
}

export function textTag(kind: number, text: string): FifPart {
  return tag(kind, TYPE.text, latin1(text));
}

/** `values` is row-major. */
export function matrixTag(
  kind: number,
  values: ArrayLike<number>,
  columns: number,
  type: "int32" | "float32" = "float32",
): FifPart {
  const sizes = pack("int32", [columns, values.length / columns, 2]);
  return tag(kind, TYPE.denseMatrix | TYPE[type], pack(type, values), sizes);
}

/** `number` counts from 1. The name must fit 15 characters. */
export function channelTag(channel: FifChannel, number: number): FifPart {
  const location = new Float32Array(12);
  location.set(channel.position ?? []);
  const name = new Uint8Array(16);
  name.set(latin1(channel.name).subarray(0, 15));
  return tag(
    TAG.channel,
    TYPE.channel,
    pack("int32", [number, number, channel.kind]),
    pack("float32", [channel.range, channel.calibration]),
    pack("int32", [channel.coil ?? EEG_COIL.potential]),
    pack("float32", location),
    pack("int32", [channel.unit, 0]),
    name,
  );
}

export function transformTag({ from, to, affine }: FifTransform): FifPart {
  const both = [affine, invertAffine(affine)].flatMap(({ linear, shift }) => [...linear.flat(), ...shift]);
  return tag(TAG.transform, TYPE.transform, pack("int32", [from, to]), pack("float32", both));
}

export function block(kind: number, ...parts: FifPart[]): FifPart {
  return [...intTag(TAG.blockStart, kind), ...parts.flat(), ...intTag(TAG.blockEnd, kind)];
}

/** The identifier names no machine and no time, so the same content gives the same bytes. */
export function encodeFif(parts: readonly FifPart[]): Uint8Array {
  const last = pack("int32", [TAG.nothing, TYPE.nothing, 0, -1]);
  return concatenate([
    ...tag(TAG.fileId, TYPE.id, pack("int32", [FORMAT_VERSION, 0, 0, 0, 0])),
    ...intTag(TAG.directoryPointer, -1),
    ...intTag(TAG.freeList, -1),
    ...parts.flat(),
    last,
  ]);
}

import type { Affine } from "../../geometry/affine.js";
import { matrixOf } from "../../geometry/matrix3.js";
import { norm, pointAt, type Vec3 } from "../../geometry/vector.js";
import { decodeNumbers, viewOf } from "../binary/bytes.js";
import { decodeLabel } from "../text/decode.js";
import { damagedFif, type FifBlock } from "./block.js";
import { BLOCK, FRAME, TAG } from "./codes.js";

export interface FifChannel {
  readonly name: string;
  /** See `CHANNEL_KIND`. */
  readonly kind: number;
  readonly unit: number;
  /** See `EEG_COIL`. */
  readonly coil?: number;
  /** Stored numbers times `calibration` are in the unit; those of raw buffers take `range` as a further factor. */
  readonly calibration: number;
  readonly range: number;
  /** In metres; in the head frame for electrodes. */
  readonly position?: Vec3;
}

export interface DigitisedPoint {
  /** 1 fiducial (`id` 1 left ear, 2 nasion, 3 right ear), 2 coil, 3 electrode, 4 head shape. */
  readonly kind: number;
  readonly id: number;
  /** In metres. */
  readonly position: Vec3;
  readonly frame: number;
}

export interface FifTransform {
  readonly from: number;
  readonly to: number;
  /** In metres. */
  readonly affine: Affine;
}

function structs(block: FifBlock, kind: number, size: number, what: string): Uint8Array[] {
  return block.all(kind).map(({ data }) => {
    if (data.length < size) throw damagedFif(block.path, `the description of ${what} is incomplete`);
    return data;
  });
}

function floats(data: Uint8Array, at: number, count: number): Float64Array {
  return decodeNumbers(data.subarray(at, at + 4 * count), "f4", false);
}

/** The channels that a block lists. Names of over 15 characters are in blocks of their own. */
export function readChannels(block: FifBlock): FifChannel[] {
  const extended = block.blocks.filter(({ kind }) => kind === BLOCK.channelInfo);
  return structs(block, TAG.channel, 96, "a channel").map((data, index) => {
    const view = viewOf(data);
    const position = pointAt(floats(data, 24, 3), 0);
    const more = extended.at(index);
    return {
      name: more?.has(TAG.channelFullName) ? more.text(TAG.channelFullName) : decodeLabel(data.subarray(80, 96)),
      kind: view.getInt32(8),
      range: view.getFloat32(12),
      calibration: view.getFloat32(16),
      coil: view.getInt32(20),
      unit: view.getInt32(72),
      // Zeros and NaNs both stand for "unknown".
      ...(norm(position) > 0 && norm(position) < Infinity && { position }),
    };
  });
}

/** Lists of bad channels and projectors name a channel by its first 15 characters. This gives the whole name back. */
export function fullNames(block: FifBlock, names: readonly string[]): string[] {
  const channels = readChannels(block);
  const full = new Map(
    block.all(TAG.channel).map(({ data }, i) => [decodeLabel(data.subarray(80, 96)), channels[i].name]),
  );
  return names.map((name) => full.get(name) ?? name);
}

export function readDigitised(root: FifBlock): DigitisedPoint[] {
  const block = root.find(BLOCK.isotrak).at(0);
  if (!block) return [];
  const frame = block.has(TAG.frame) ? block.number(TAG.frame) : FRAME.head;
  return structs(block, TAG.digitisedPoint, 20, "a digitised point").map((data) => ({
    kind: viewOf(data).getInt32(0),
    id: viewOf(data).getInt32(4),
    position: pointAt(floats(data, 8, 3), 0),
    frame,
  }));
}

/** The changes of frame in a block and below it. */
export function readTransforms(block: FifBlock): FifTransform[] {
  const own = structs(block, TAG.transform, 56, "a change of frame").map((data) => {
    const values = floats(data, 8, 12);
    const affine = { linear: matrixOf((i, j) => values[3 * i + j]), shift: pointAt(values, 3) };
    return { from: viewOf(data).getInt32(0), to: viewOf(data).getInt32(4), affine };
  });
  return [...own, ...block.blocks.flatMap(readTransforms)];
}

export function readBadChannels(block: FifBlock): string[] {
  return block.blocks
    .filter((child) => child.kind === BLOCK.badChannels && child.has(TAG.channelNames))
    .flatMap((child) => fullNames(block, child.names(TAG.channelNames)));
}

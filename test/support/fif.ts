// Tags that the product reads and never writes.
import { TAG, TYPE } from "../../core/formats/fif/codes.js";
import type { DigitisedPoint } from "../../core/formats/fif/structs.js";
import type { FifPart } from "../../core/formats/fif/write.js";

function tag(kind: number, type: number, whole: number[], real: ArrayLike<number>): FifPart {
  const words = [kind, type, 4 * (whole.length + real.length), 0, ...whole];
  const bytes = Buffer.alloc(4 * (words.length + real.length));
  words.forEach((value, i) => bytes.writeInt32BE(value, 4 * i));
  Array.from(real).forEach((value, i) => bytes.writeFloatBE(value, 4 * (words.length + i)));
  return [bytes];
}

export const floatTag = (kind: number, values: number | ArrayLike<number>) =>
  tag(kind, TYPE.float32, [], typeof values === "number" ? [values] : values);

export const digitisedTag = ({ kind, id, position }: Omit<DigitisedPoint, "frame">) =>
  tag(TAG.digitisedPoint, TYPE.digitisedPoint, [kind, id], position);

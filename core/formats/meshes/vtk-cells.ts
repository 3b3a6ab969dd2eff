import { damaged } from "../messages.js";
import { addPolygon } from "./mesh-file.js";

/** Cuts a list of vertex numbers into cells, each of which ends at its offset. */
export function* cellsByOffsets(connectivity: Float64Array, ends: Float64Array, path: string): Generator<Float64Array> {
  let start = 0;
  for (const end of ends) {
    if (!(end >= start && end <= connectivity.length))
      throw damaged(path, "The cells' offsets do not match their vertices.");
    yield connectivity.subarray(start, (start = end));
  }
}

/** Appends a strip, in which every other triangle is wound the other way. */
export function addStrip(corners: number[], strip: Float64Array, path: string): void {
  for (let i = 2; i < strip.length; i++)
    addPolygon(corners, [strip[i - 2 + (i % 2)], strip[i - 1 - (i % 2)], strip[i]], path);
}

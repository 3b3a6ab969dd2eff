// Gathers the rows or the columns of a block for the far kernels, in the layout of `native-wasm/assembly/far.ts`.
import { padded, type Pointer } from "../../../../native-wasm/kernels.js";
import type { Thread } from "../../../parallel/thread.js";
import type { Space } from "../space.js";
import type { System } from "../system.js";
import { RECORD_FLOATS } from "./panels.js";

/** The functions of one space among a block's rows or columns. */
export interface Selection {
  /** Their places in the block, ascending, and their numbers in the space. */
  readonly places: number[];
  readonly functions: number[];
  /** Gathered when first needed, by weights and by curls. */
  readonly sides: (Side | undefined)[];
}

export interface Side {
  readonly pointer: Pointer;
  readonly panelCount: number;
}

export function selectBySpace({ members }: System, unknowns: Int32Array): Map<number, Selection> {
  const selections = new Map<number, Selection>();
  for (let place = 0; place < unknowns.length; place++) {
    for (let k = members.starts[unknowns[place]]; k < members.starts[unknowns[place] + 1]; k++) {
      let selection = selections.get(members.spaces[k]);
      if (!selection) selections.set(members.spaces[k], (selection = { places: [], functions: [], sides: [] }));
      selection.places.push(place);
      selection.functions.push(members.functions[k]);
    }
  }
  return selections;
}

function interleaveRecords({ scratch }: Thread, records: Float32Array, panels: readonly number[]): Pointer {
  const pointer = scratch.reserve(RECORD_FLOATS * padded(panels.length));
  const heap = scratch.floats;
  for (let k = 0; k < padded(panels.length); k++) {
    const from = RECORD_FLOATS * panels[Math.min(k, panels.length - 1)];
    const to = pointer / 4 + RECORD_FLOATS * (k & ~3) + (k & 3);
    for (let field = 0; field < RECORD_FLOATS; field++) heap[to + 4 * field] = records[from + field];
  }
  return pointer;
}

/** `size` is the number of rows or columns in the block, and `scale` multiplies each unknown's function. */
export function gatherSide(
  thread: Thread,
  space: Space,
  { places, functions }: Selection,
  size: number,
  scale: Float32Array,
  byCurls: boolean,
): Side {
  const { scratch } = thread;
  const { starts, panelOf, unknowns } = space;
  const weights = byCurls ? space.curls : space.weights;
  // The far rule wants a dipole density at its three points, each halfway from the centroid to a corner.
  const [own, common] = byCurls || space.layer === "charge" ? [1, 0] : [1 / 2, 1 / 6];
  let pieceCount = 0;
  for (const f of functions) pieceCount += starts[f + 1] - starts[f];
  // For each panel of the space, its number in the side plus one.
  const local = scratch.lookupTable(space.panels.count);
  const [byFunction, byPanel] = [scratch.reserve(4 * pieceCount) / 4, scratch.reserve(4 * pieceCount) / 4];
  const [functionStarts, panelStarts, pointer] = [
    scratch.reserve(size + 1) / 4,
    scratch.reserve(pieceCount + 2) / 4,
    scratch.reserve(6),
  ];
  const { floats: heap, integers: words } = scratch;
  const panels: number[] = [];
  let [entry, place] = [0, 0];
  for (let k = 0; k < places.length; k++) {
    while (place <= places[k]) words[functionStarts + place++] = entry;
    const factor = scale[unknowns[functions[k]]];
    for (let piece = starts[functions[k]], end = starts[functions[k] + 1]; piece < end; piece++) {
      const panel = panelOf[piece];
      if (local[panel] === 0) words[panelStarts + 1 + (local[panel] = panels.push(panel))] = 0;
      words[panelStarts + 1 + local[panel]]++;
      const at = byFunction + 4 * entry++;
      const shared = common * (weights[3 * piece] + weights[3 * piece + 1] + weights[3 * piece + 2]);
      for (let c = 0; c < 3; c++) heap[at + c] = factor * (own * weights[3 * piece + c] + shared);
      words[at + 3] = local[panel] - 1;
    }
  }
  while (place <= size) words[functionStarts + place++] = entry;
  // A counting sort of the same entries by panel. Each start moves up to the next as its panel is filled.
  words[panelStarts] = words[panelStarts + 1] = 0;
  for (let k = 0; k < panels.length; k++) {
    words[panelStarts + k + 2] += words[panelStarts + k + 1];
    local[panels[k]] = 0;
  }
  for (const owner of places) {
    for (
      let at = byFunction + 4 * words[functionStarts + owner];
      at < byFunction + 4 * words[functionStarts + owner + 1];
      at += 4
    ) {
      const to = byPanel + 4 * words[panelStarts + 1 + words[at + 3]]++;
      for (let c = 0; c < 3; c++) words[to + c] = words[at + c];
      words[to + 3] = owner;
    }
  }
  const records = interleaveRecords(thread, space.panels.records, panels);
  words.set([panels.length, records, 4 * functionStarts, 4 * byFunction, 4 * panelStarts, 4 * byPanel], pointer / 4);
  return { pointer, panelCount: panels.length };
}

// All that the wires need of a tractogram, in memory that does not grow with the number of its streamlines.
import { randomLcg } from "d3-random";
import type { Head } from "../../model/head.js";
import type { Strands } from "./bundle.js";
import { withoutClosePoints } from "./polyline.js";
import { TissueMap } from "./tissue-map.js";

/** Lines through a cube's centre and its faces, edges and corners. */
const DIRECTIONS = 13;
const TAN_22_5 = Math.SQRT2 - 1;
/** A bin holds a length, and that times the mean position and the mean direction. */
const FLOATS = 7;
/** A segment longer than this many cells lies mostly outside the head. */
const MOST_PIECES = 256;
/** Points of the sample, in cells: closer ones add nothing to a line's shape. */
const FINEST_GAP = 0.15;

/** Enough streamlines to find a course for every wire. */
export const SAMPLE_SIZE = 12_000;

export class TractDigest {
  count = 0;
  /** By tissue, the length that lies in it. */
  readonly lengths: Float64Array;
  /** The streamlines that have a part where no wire may run. */
  clipped = 0;
  /** A fair sample in random order, or all of the streamlines if they are few enough. */
  readonly sample: Float64Array[] = [];
  private readonly map: TissueMap;
  private readonly random = randomLcg(0.5);
  /** For each cell and direction, the end of its bin in `bins`, or 0. */
  private readonly binEnds: Int32Array;
  private bins = new Float64Array(FLOATS * 4096);
  private used = 0;

  constructor(
    head: Head,
    private readonly hosts: readonly boolean[],
    private readonly capacity: number,
  ) {
    this.map = new TissueMap(head);
    this.lengths = new Float64Array(head.tissues.length);
    this.binEnds = new Int32Array(DIRECTIONS * this.map.cellCount);
  }

  add(line: Float64Array): void {
    const { step } = this.map;
    let [hasLength, isClipped] = [false, false];
    for (let from = 0, to = 3; to < line.length; to += 3) {
      const dx = line[to] - line[from];
      const dy = line[to + 1] - line[from + 1];
      const dz = line[to + 2] - line[from + 2];
      const squared = dx * dx + dy * dy + dz * dz;
      if (squared === 0 || (squared < (step * step) / 4 && to < line.length - 3)) continue;
      const length = Math.sqrt(squared);
      const pieces = Math.min(MOST_PIECES, Math.ceil(length / step));
      for (let piece = 0.5; piece < pieces; piece++) {
        const x = line[from] + (dx * piece) / pieces;
        const y = line[from + 1] + (dy * piece) / pieces;
        const z = line[from + 2] + (dz * piece) / pieces;
        const tissue = this.map.tissueAt(x, y, z);
        this.lengths[tissue] += length / pieces;
        if (this.hosts[tissue]) this.deposit(x, y, z, dx / pieces, dy / pieces, dz / pieces, length / pieces);
        else isClipped = true;
      }
      hasLength = true;
      from = to;
    }
    if (!hasLength) return;
    if (isClipped) this.clipped++;
    // Fisher and Yates's shuffle from the inside out, of which only the first places are kept.
    const { sample } = this;
    const place = Math.floor(this.random() * ++this.count);
    if (sample.length < this.capacity) sample.push(sample[place]);
    if (place < this.capacity) sample[place] = withoutClosePoints(line, FINEST_GAP * step);
  }

  /** Their weights are lengths of streamline. */
  strands(): Strands {
    const { bins } = this;
    const weights = Float32Array.from({ length: this.used / FLOATS }, (_, bin) => bins[FLOATS * bin]);
    const [positions, directions] = [new Float32Array(3 * weights.length), new Float32Array(3 * weights.length)];
    weights.forEach((length, bin) => {
      const at = FLOATS * bin;
      const size = Math.hypot(bins[at + 4], bins[at + 5], bins[at + 6]);
      for (let axis = 0; axis < 3; axis++) {
        positions[3 * bin + axis] = bins[at + 1 + axis] / length;
        directions[3 * bin + axis] = bins[at + 4 + axis] / size;
      }
    });
    return { positions, directions, weights, spacing: this.map.step };
  }

  private deposit(x: number, y: number, z: number, dx: number, dy: number, dz: number, length: number): void {
    const least = TAN_22_5 * Math.max(Math.abs(dx), Math.abs(dy), Math.abs(dz));
    const direction = 9 * signBeyond(dx, least) + 3 * signBeyond(dy, least) + signBeyond(dz, least);
    const slot = DIRECTIONS * this.map.cellAt(x, y, z) + Math.abs(direction) - 1;
    if (this.binEnds[slot] === 0) this.binEnds[slot] = this.used += FLOATS;
    if (this.used > this.bins.length) {
      const larger = new Float64Array(2 * this.bins.length);
      larger.set(this.bins);
      this.bins = larger;
    }
    const { bins } = this;
    const at = this.binEnds[slot] - FLOATS;
    const sign = direction > 0 ? 1 : -1;
    bins[at] += length;
    bins[at + 1] += length * x;
    bins[at + 2] += length * y;
    bins[at + 3] += length * z;
    bins[at + 4] += sign * dx;
    bins[at + 5] += sign * dy;
    bins[at + 6] += sign * dz;
  }
}

function signBeyond(value: number, least: number): number {
  return value > least ? 1 : value < -least ? -1 : 0;
}

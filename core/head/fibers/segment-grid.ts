import type { Vec3 } from "../../geometry/vector.js";
import { segmentLength } from "./polyline.js";

/** A segment's middle, its unit vector, and half its length. */
const FLOATS = 7;

/**
 * Finds the segment nearest to a point that has a direction. The squared separation is that of the positions plus
 * (`turn` · sine of the angle)², so crossing bundles stay apart. Segments are numbered as they are added.
 */
export class SegmentGrid {
  /** From the latest `nearest`: the separation, and the squared distance from the segment's line. */
  separation = 0;
  offAxis2 = 0;
  private readonly data: number[] = [];
  private readonly cells = new Map<number, number[]>();

  constructor(
    readonly reach: number,
    private readonly turn: number,
  ) {}

  add(line: ArrayLike<number>): void {
    const { reach, cells, data } = this;
    for (let at = 0; at + 3 < line.length; at += 3) {
      const [segment, length] = [data.length / FLOATS, segmentLength(line, at / 3)];
      for (let i = at; i < at + 3; i++) data.push((line[i] + line[i + 3]) / 2);
      for (let i = at; i < at + 3; i++) data.push((line[i + 3] - line[i]) / (length || 1));
      data.push(length / 2);
      const low = (i: number): number => Math.floor(Math.min(line[at + i], line[at + i + 3]) / reach) - 1;
      const high = (i: number): number => Math.floor(Math.max(line[at + i], line[at + i + 3]) / reach) + 1;
      for (let i = low(0); i <= high(0); i++)
        for (let j = low(1); j <= high(1); j++)
          for (let k = low(2); k <= high(2); k++)
            if (!cells.get(keyOf(i, j, k))?.push(segment)) cells.set(keyOf(i, j, k), [segment]);
    }
  }

  /** −1 if none is within `reach`. The search ends at the first one within `enough`. */
  nearest(point: Vec3, direction: Vec3, enough = 0): number {
    const { reach, data } = this;
    const [x, y, z] = point;
    const turn2 = this.turn * this.turn;
    let best = -1;
    let least = reach * reach;
    const near = this.cells.get(keyOf(Math.floor(x / reach), Math.floor(y / reach), Math.floor(z / reach))) ?? [];
    for (let n = 0; n < near.length && least > enough * enough; n++) {
      const at = FLOATS * near[n];
      const dx = x - data[at];
      const dy = y - data[at + 1];
      const dz = z - data[at + 2];
      const along = dx * data[at + 3] + dy * data[at + 4] + dz * data[at + 5];
      const offAxis2 = dx * dx + dy * dy + dz * dz - along * along;
      if (offAxis2 >= least) continue;
      const beyond = Math.max(0, Math.abs(along) - data[at + 6]);
      const cosine = direction[0] * data[at + 3] + direction[1] * data[at + 4] + direction[2] * data[at + 5];
      const squared = offAxis2 + beyond * beyond + turn2 * (1 - cosine * cosine);
      if (squared >= least) continue;
      least = squared;
      best = near[n];
      this.offAxis2 = Math.max(0, offAxis2);
    }
    this.separation = Math.sqrt(Math.max(0, least));
    return best;
  }
}

/** Cells 1,024 apart share a key, which costs time and changes no answer. */
function keyOf(i: number, j: number, k: number): number {
  return (i & 1023) | ((j & 1023) << 10) | ((k & 1023) << 20);
}

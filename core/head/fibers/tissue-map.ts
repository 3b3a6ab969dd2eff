import { bounds } from "../../geometry/bounds.js";
import type { Vec3 } from "../../geometry/vector.js";
import { OUTSIDE, type Head } from "../../model/head.js";
import { locatorOf, type Locator } from "../locate.js";

/** Cells along the head's longest side: 3 mm in an adult. */
const CELLS = 72;
const [UNSEEN, MIXED] = [-1, -2];

/** The tissue at each of many millions of points. It is exact: only cells that no surface passes are remembered. */
export class TissueMap {
  readonly step: number;
  readonly cellCount = CELLS ** 3;
  private readonly low: Vec3;
  private readonly locator: Locator;
  private readonly known = new Int32Array(this.cellCount).fill(UNSEEN);

  constructor(head: Head) {
    this.locator = locatorOf(head);
    this.low = bounds(head.vertices).low;
    this.step = this.locator.size / CELLS;
  }

  /** −1 beyond the box around the head. */
  cellAt(x: number, y: number, z: number): number {
    const { low, step } = this;
    const i = (x - low[0]) / step;
    const j = (y - low[1]) / step;
    const k = (z - low[2]) / step;
    if (!(i >= 0 && j >= 0 && k >= 0 && i < CELLS && j < CELLS && k < CELLS)) return -1;
    return (i | 0) + CELLS * ((j | 0) + CELLS * (k | 0));
  }

  tissueAt(x: number, y: number, z: number): number {
    const cell = this.cellAt(x, y, z);
    if (cell < 0) return OUTSIDE;
    if (this.known[cell] === UNSEEN) this.known[cell] = this.survey(cell);
    return this.known[cell] === MIXED ? this.locator.tissueAt([x, y, z]) : this.known[cell];
  }

  private survey(cell: number): number {
    const { low, step, locator, known } = this;
    const centre = (axis: number): number => low[axis] + step * ((Math.floor(cell / CELLS ** axis) % CELLS) + 0.5);
    const point: Vec3 = [centre(0), centre(1), centre(2)];
    if (locator.tree.distance(...point, step) < 0.87 * step) return MIXED;
    // Two cells that share a face, and that no surface passes, lie in one tissue.
    for (let axis = 0, stride = 1; axis < 3; axis++, stride *= CELLS) {
      const index = Math.floor(cell / stride) % CELLS;
      if (index > 0 && known[cell - stride] >= 0) return known[cell - stride];
      if (index < CELLS - 1 && known[cell + stride] >= 0) return known[cell + stride];
    }
    return locator.tissueAt(point);
  }
}

import type { Affine } from "../../geometry/affine.js";
import { damaged } from "../messages.js";

/** Takes x, y, z of each point of a streamline, in metres. The array is used again for the next one. */
export type StreamlineVisitor = (points: Float64Array) => void;

/** Ten metres at the finest step that anyone traces with. */
export const MAX_POINTS = 1_000_000;

/** Gathers the points of one streamline after another, and moves them into the frame that the caller wants. */
export class StreamlineBuffer {
  count = 0;
  private points = new Float64Array(3 * 1024);
  private used = 0;
  private readonly rows: Float64Array;

  constructor(
    private readonly path: string,
    { linear, shift }: Affine,
    private readonly visit: StreamlineVisitor,
  ) {
    this.rows = Float64Array.from(linear.flatMap((row, i) => [...row, shift[i]]));
  }

  get isEmpty(): boolean {
    return this.used === 0;
  }

  add(x: number, y: number, z: number): void {
    if (!Number.isFinite(x + y + z))
      throw damaged(this.path, `Streamline ${this.count} (counting from 0) has a point that is not a number.`);
    if (this.used === this.points.length) {
      if (this.used > 3 * MAX_POINTS) throw damaged(this.path, `A streamline has over ${MAX_POINTS} points.`);
      const larger = new Float64Array(2 * this.used);
      larger.set(this.points);
      this.points = larger;
    }
    const { rows, points } = this;
    for (let at = 0; at < 12; at += 4)
      points[this.used++] = rows[at] * x + rows[at + 1] * y + rows[at + 2] * z + rows[at + 3];
  }

  end(): void {
    this.visit(this.points.subarray(0, this.used));
    this.used = 0;
    this.count++;
  }
}

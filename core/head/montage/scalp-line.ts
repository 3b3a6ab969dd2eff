import type { TriangleTree } from "../../geometry/triangle-tree.js";
import { addScaled, distance, dot, normalize, scale, subtract, type Vec3 } from "../../geometry/vector.js";

const SAMPLES = 48;

/** A line on the scalp, as a tape measure would follow it. */
export class ScalpLine {
  /** From the start to each point. */
  private readonly lengths = [0];

  constructor(private readonly points: readonly Vec3[]) {
    for (let i = 1; i < points.length; i++) this.lengths.push(this.lengths[i - 1] + distance(points[i - 1], points[i]));
  }

  get length(): number {
    return this.lengths[this.lengths.length - 1];
  }

  /** The point at a share of the whole length. */
  at(share: number): Vec3 {
    const { points, lengths } = this;
    const wanted = Math.min(share, 1) * this.length;
    const next = Math.max(
      1,
      lengths.findIndex((length) => length >= wanted),
    );
    const step = lengths[next] - lengths[next - 1];
    return addScaled(
      points[next - 1],
      subtract(points[next], points[next - 1]),
      step && (wanted - lengths[next - 1]) / step,
    );
  }
}

/** Where a ray from inside the head first leaves it, which is under the ear and not on it. */
export function scalpToward(scalp: TriangleTree, centre: Vec3, toward: Vec3): Vec3 {
  return (scalp.ray(centre, normalize(subtract(toward, centre))) ?? scalp.nearest(toward)).position;
}

/** The scalp's section, as a ray from `centre` sweeps from `start` toward `via`: by `angle`, or else as far as `via`. */
export function sweep(scalp: TriangleTree, centre: Vec3, start: Vec3, via: Vec3, angle?: number): ScalpLine {
  const first = subtract(start, centre);
  const toVia = subtract(via, centre);
  const radius = distance(start, centre);
  const second = scale(normalize(addScaled(toVia, first, -dot(toVia, first) / radius ** 2)), radius);
  const whole = angle ?? Math.atan2(dot(toVia, second), dot(toVia, first));
  const points = Array.from({ length: SAMPLES + 1 }, (_, i) => {
    const turn = (whole * i) / SAMPLES;
    return scalpToward(scalp, centre, addScaled(addScaled(centre, first, Math.cos(turn)), second, Math.sin(turn)));
  });
  return new ScalpLine(points);
}

export function midpoint(a: Vec3, b: Vec3): Vec3 {
  return addScaled(a, subtract(b, a), 0.5);
}

/** From `start` to `end`, in the plane that also holds `via`. */
export function arc(scalp: TriangleTree, start: Vec3, via: Vec3, end: Vec3): ScalpLine {
  return sweep(scalp, midpoint(start, end), start, via, Math.PI);
}

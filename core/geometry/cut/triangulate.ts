import { incircle, orient2d } from "robust-predicates";

export type Point2 = readonly [number, number];

/** Thrown where a cut passes exactly through a vertex or along an edge. A slightly shifted cut will not. */
export class DegenerateCut extends Error {
  override name = "DegenerateCut";
}

/**
 * The constrained Delaunay triangulation of a few points in a triangle. The first three points are its corners,
 * counter-clockwise, and so are the triangles returned. The segments may share ends, but not cross.
 */
export function triangulate(points: readonly Point2[], segments: readonly (readonly [number, number])[]): number[] {
  const n = points.length;
  /** The third corner of the triangle to the left of each directed edge. */
  const apex = new Map<number, number>();
  const turn = (a: number, b: number, c: number): number =>
    -Math.sign(orient2d(...points[a], ...points[b], ...points[c]));
  const add = (a: number, b: number, c: number): unknown =>
    apex
      .set(a * n + b, c)
      .set(b * n + c, a)
      .set(c * n + a, b);
  const remove = (a: number, b: number, c: number): void =>
    [a * n + b, b * n + c, c * n + a].forEach((key) => apex.delete(key));
  const corners = (): [number, number, number][] => [...apex].map(([key, c]) => [Math.floor(key / n), key % n, c]);

  /** Flips an inner edge if its two triangles form a convex quadrilateral and `wanted` agrees. */
  const flip = (a: number, b: number, wanted: (c: number, d: number) => boolean): [number, number] | undefined => {
    const [c, d] = [apex.get(a * n + b), apex.get(b * n + a)];
    if (c === undefined || d === undefined || turn(c, a, d) <= 0 || turn(d, b, c) <= 0 || !wanted(c, d))
      return undefined;
    remove(a, b, c);
    remove(b, a, d);
    add(c, a, d);
    add(d, b, c);
    return [c, d];
  };

  add(0, 1, 2);
  for (let p = 3; p < n; p++) {
    const around = corners().filter(([a, b, c]) => turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0);
    const isTwin = around.some(([a]) => points[a][0] === points[p][0] && points[a][1] === points[p][1]);
    if (around.length === 0 || isTwin) throw new DegenerateCut();
    for (const triangle of around) remove(...triangle);
    for (const [a, b] of around) if (turn(a, b, p) > 0) add(a, b, p);
  }

  // Sloan's method (Computers & Structures 47, 1993): flip the edges that cross a segment until none does.
  for (const [p, q] of segments) {
    const crosses = ([a, b]: readonly number[]): boolean =>
      turn(p, q, a) * turn(p, q, b) < 0 && turn(a, b, p) * turn(a, b, q) < 0;
    const queue: (readonly number[])[] = corners().filter((edge) => edge[0] < edge[1] && crosses(edge));
    for (const edge of queue) {
      const next = flip(edge[0], edge[1], () => true) ?? edge;
      if (crosses(next) && queue.push(next) > 100 * n * n) throw new DegenerateCut();
    }
  }
  const fixed = new Set(segments.flatMap(([p, q]) => [p * n + q, q * n + p]));
  if (segments.some(([p, q]) => !apex.has(p * n + q) && !apex.has(q * n + p))) throw new DegenerateCut();

  for (let flipped = true; flipped;) {
    flipped = false;
    for (const [a, b] of corners()) {
      const inCircle = (c: number, d: number): boolean =>
        incircle(...points[a], ...points[b], ...points[c], ...points[d]) > 0;
      if (!fixed.has(a * n + b) && flip(a, b, inCircle)) flipped = true;
    }
  }
  return corners()
    .filter(([a, b, c]) => a < b && a < c)
    .flat();
}

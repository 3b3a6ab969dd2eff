// A line is x, y, z of each of its points in turn, in metres.

export function segmentLength(line: ArrayLike<number>, segment: number): number {
  const at = 3 * segment;
  return Math.sqrt(
    (line[at + 3] - line[at]) ** 2 + (line[at + 4] - line[at + 1]) ** 2 + (line[at + 5] - line[at + 2]) ** 2,
  );
}

export function lineLength(line: ArrayLike<number>): number {
  let length = 0;
  for (let segment = 0; 3 * segment + 3 < line.length; segment++) length += segmentLength(line, segment);
  return length;
}

export function isClosed(line: ArrayLike<number>): boolean {
  const last = line.length - 3;
  return last > 0 && line[0] === line[last] && line[1] === line[last + 1] && line[2] === line[last + 2];
}

/** A wire's unknowns. */
export function pointCount(line: ArrayLike<number>): number {
  return line.length / 3 - Number(isClosed(line));
}

/** The points at the given distances along a line, which ascend from 0 to its length. The ends stay exactly. */
export function pointsAlong(line: ArrayLike<number>, stations: readonly number[]): Float64Array {
  const points = new Float64Array(3 * stations.length);
  let [segment, start, length] = [0, 0, segmentLength(line, 0)];
  stations.forEach((station, k) => {
    while (start + length < station && 3 * segment + 6 < line.length) {
      start += length;
      length = segmentLength(line, ++segment);
    }
    const share = length > 0 ? (station - start) / length : 0;
    for (let i = 3 * segment, axis = 0; axis < 3; axis++, i++)
      points[3 * k + axis] = line[i] + share * (line[i + 3] - line[i]);
  });
  for (let i = 1; i <= 3; i++) points[points.length - i] = line[line.length - i];
  return points;
}

export function evenStations(length: number, step: number, least = 1): number[] {
  const count = Math.max(least, Math.round(length / step));
  return Array.from({ length: count + 1 }, (_, k) => (length * k) / count);
}

/** A wire's current changes fastest at its ends. Segments there are this share of a step, and grow at this rate. */
const END_STEP = 0.35;
const GROWTH = 0.7;

/** The same from either end, so that a fibre's direction does not matter. */
export function gradedStations(length: number, step: number): number[] {
  // The number of segments within x of an end is ∫ dx / min(step, first + GROWTH · x), and `reach` is its inverse.
  const first = END_STEP * step;
  const [ramp, onRamp] = [(step - first) / GROWTH, Math.log(step / first) / GROWTH];
  const within = (x: number): number =>
    x < ramp ? Math.log1p((GROWTH * x) / first) / GROWTH : onRamp + (x - ramp) / step;
  const reach = (n: number): number =>
    n < onRamp ? (first * Math.expm1(GROWTH * n)) / GROWTH : ramp + (n - onRamp) * step;
  const whole = 2 * within(length / 2);
  return evenStations(whole, 1).map((n) => (n < whole / 2 ? reach(n) : length - reach(whole - n)));
}

/** A copy without the points that lie within `gap` of the one before. The ends stay. */
export function withoutClosePoints(line: Float64Array, gap: number): Float64Array {
  const kept = [line[0], line[1], line[2]];
  for (let at = 3; at < line.length; at += 3) {
    const n = kept.length;
    const squared =
      (line[at] - kept[n - 3]) ** 2 + (line[at + 1] - kept[n - 2]) ** 2 + (line[at + 2] - kept[n - 1]) ** 2;
    if (squared >= gap * gap || at === line.length - 3) kept.push(line[at], line[at + 1], line[at + 2]);
  }
  return Float64Array.from(kept);
}

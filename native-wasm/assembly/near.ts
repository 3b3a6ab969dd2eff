// Integrals between near panels: the inner one in closed form, the outer one by a rule on pieces that are bisected
// until they are small beside their distance from the inner triangle's edges, where its potentials have kinks.
import {
  APEX_U,
  APEX_V,
  at,
  AXES,
  FRAME_BYTES,
  INTEGRAL_BYTES,
  integrateAt,
  LENGTHS,
  makeFrame,
  OUTWARD,
  put,
  rimAcross,
  rimUp,
  SOLID_ANGLE,
} from "./closed-form";
import { CENTRE, POINT, NEAR_RADIUS_SQUARED, RECORD_BYTES, SHAPE_BYTES, TRIANGLE, TUBE } from "./panel";
import { add, all, div, dot3, INVERSE_FOUR_PI, lanes, laneSum, madd, mul, spread, sub } from "./simd";
import { TUBE_POINT_BYTES, tubeAt, tubePoints } from "./tube";

/** Dunavant's rule of degree 6, four points at a time: three barycentric coordinates, then the weights. */
// prettier-ignore
const RULE = memory.data<f32>([
  0.501426510, 0.249286745, 0.249286745, 0.873821971, 0.249286745, 0.501426510, 0.249286745, 0.063089014,
  0.249286745, 0.249286745, 0.501426510, 0.063089014, 0.116786276, 0.116786276, 0.116786276, 0.050844906,
  0.063089014, 0.063089014, 0.053145050, 0.053145050, 0.873821971, 0.063089014, 0.310352451, 0.636502499,
  0.063089014, 0.873821971, 0.636502499, 0.310352451, 0.050844906, 0.050844906, 0.082851076, 0.082851076,
  0.310352451, 0.310352451, 0.636502499, 0.636502499, 0.053145050, 0.636502499, 0.053145050, 0.310352451,
  0.636502499, 0.053145050, 0.310352451, 0.053145050, 0.082851076, 0.082851076, 0.082851076, 0.082851076,
], 16);

const MAX_BISECTIONS = 16;
/** Three corners as vectors, the last lane of the first holding the piece's share of the area. */
const PIECE_BYTES = 48;

// The work area.
const SUMS = 0;
const INTEGRALS = SUMS + 64;
const PIECES = INTEGRALS + INTEGRAL_BYTES;
const POINTS = PIECES + PIECE_BYTES * (MAX_BISECTIONS + 2);
const FRAMES = POINTS + TUBE_POINT_BYTES;

/** Adds weight times ∫ 1/r, ∫ height/r³, and the moments of the latter in u and v. */
function accumulate(frame: usize, u: v128, v: v128, height: v128, weight: v128, work: usize): void {
  const integrals = work + INTEGRALS;
  inline.always(integrateAt(frame, u, v, height, integrals));
  const angle = lanes(integrals, SOLID_ANGLE);
  const across = rimAcross(frame, integrals);
  const up = rimUp(frame, integrals);
  const secondEdge = mul(mul(spread(frame, OUTWARD), spread(frame, LENGTHS)), lanes(integrals, 1));
  v128.store(work, madd(lanes(work, 0), weight, sub(secondEdge, dot3(u, v, height, across, up, angle))));
  v128.store(work, madd(lanes(work, 1), weight, angle), 16);
  v128.store(work, madd(lanes(work, 2), weight, sub(mul(u, angle), mul(height, across))), 32);
  v128.store(work, madd(lanes(work, 3), weight, sub(mul(v, angle), mul(height, up))), 48);
}

function toFrame(frame: usize, point: usize, to: usize): void {
  const x = at(point, 0) - at(frame, 0), y = at(point, 1) - at(frame, 1), z = at(point, 2) - at(frame, 2); // prettier-ignore
  for (let axis = 0, unit = AXES; axis < 3; axis++, unit += 3) {
    put(to, axis, x * at(frame, unit) + y * at(frame, unit + 1) + z * at(frame, unit + 2));
  }
  put(to, 3, 0);
}

function squaredLength(a: v128, b: v128): f32 {
  const difference = f32x4.replace_lane(sub(a, b), 3, 0);
  return laneSum(mul(difference, difference));
}

/** The squared distance from a piece's centroid to the inner triangle's edges, which lie in the lanes. */
function squaredClearance(frame: usize, centre: v128): f32 {
  const base = at(frame, LENGTHS), apexU = at(frame, APEX_U), apexV = at(frame, APEX_V); // prettier-ignore
  const edgeU = f32x4(base, apexU - base, -apexU, base);
  const edgeV = f32x4(0, apexV, -apexV, 0);
  let u = sub(all(f32x4.extract_lane(centre, 0)), f32x4(0, base, apexU, 0));
  let v = sub(all(f32x4.extract_lane(centre, 1)), f32x4(0, 0, apexV, 0));
  const foot = f32x4.pmin(
    all(1),
    f32x4.pmax(all(0), div(madd(mul(u, edgeU), v, edgeV), madd(mul(edgeU, edgeU), edgeV, edgeV))),
  );
  u = sub(u, mul(foot, edgeU));
  v = sub(v, mul(foot, edgeV));
  let squares = madd(mul(u, u), v, v);
  squares = f32x4.pmin(squares, f32x4.shuffle(squares, squares, 2, 3, 0, 1));
  const height = f32x4.extract_lane(centre, 2);
  return min(f32x4.extract_lane(squares, 0), f32x4.extract_lane(squares, 1)) + height * height;
}

function storePiece(piece: usize, a: v128, b: v128, c: v128, share: f32): void {
  v128.store(piece, f32x4.replace_lane(a, 3, share));
  v128.store(piece, b, 16);
  v128.store(piece, c, 32);
}

function overTriangle(frame: usize, corners: usize, narrowest: f32, fineness: f32, work: usize): void {
  const bottom = work + PIECES;
  for (let corner = 0; corner < 3; corner++) toFrame(frame, corners + 12 * corner, bottom + 16 * corner);
  put(bottom, 3, 1);
  const shortest = narrowest / fineness;
  for (let piece = bottom; piece >= bottom;) {
    const share = at(piece, 3);
    const a = lanes(piece, 0), b = lanes(piece, 1), c = lanes(piece, 2); // prettier-ignore
    const ab = squaredLength(a, b), bc = squaredLength(b, c), ca = squaredLength(c, a); // prettier-ignore
    const longest = max(ab, max(bc, ca));
    const mayBisect = longest > shortest * shortest && share * <f32>(1 << MAX_BISECTIONS) > 1;
    if (
      mayBisect &&
      longest * fineness * fineness > 4 * squaredClearance(frame, mul(add(add(a, b), c), all(1.0 / 3)))
    ) {
      const from = longest == ab ? a : longest == bc ? b : c;
      const to = longest == ab ? b : longest == bc ? c : a;
      const opposite = longest == ab ? c : longest == bc ? a : b;
      const middle = mul(add(from, to), all(0.5));
      storePiece(piece, from, middle, opposite, share / 2);
      piece += PIECE_BYTES;
      storePiece(piece, middle, to, opposite, share / 2);
      continue;
    }
    for (let rule = RULE; rule < RULE + 192; rule += 64) {
      const p = lanes(rule, 0), q = lanes(rule, 1), r = lanes(rule, 2); // prettier-ignore
      const u = dot3(p, q, r, spread(piece, 0), spread(piece, 4), spread(piece, 8));
      const v = dot3(p, q, r, spread(piece, 1), spread(piece, 5), spread(piece, 9));
      const height = dot3(p, q, r, spread(piece, 2), spread(piece, 6), spread(piece, 10));
      accumulate(frame, u, v, height, mul(all(share), lanes(rule, 3)), work);
    }
    piece -= PIECE_BYTES;
  }
}

/** `groups` groups of four points of equal weight. */
function overPoints(frame: usize, points: usize, groups: i32, work: usize): void {
  const local = work + PIECES;
  for (let group = 0; group < groups; group++, points += 48) {
    for (let k = 0; k < 4; k++) toFrame(frame, points + 12 * k, local + 16 * k);
    accumulate(frame, gather(local, 4, 0), gather(local, 4, 1), gather(local, 4, 2), all(0.25 / <f32>groups), work);
  }
}

/** The mean of 1/r between such points and a tube. */
function overTube(tube: usize, points: usize, groups: i32, work: usize): f32 {
  let sum = all(0);
  for (let group = 0; group < groups; group++, points += 48) {
    tubeAt(tube, gather(points, 3, 0), gather(points, 3, 1), gather(points, 3, 2), work + INTEGRALS);
    sum = add(sum, v128.load(work + INTEGRALS));
  }
  return laneSum(sum) / (4 * <f32>groups);
}

function gather(points: usize, step: i32, axis: i32): v128 {
  return f32x4(at(points, axis), at(points, step + axis), at(points, 2 * step + axis), at(points, 3 * step + axis));
}

/** The same test, rounded in the same way, as the one by which `far.ts` leaves a pair out. */
function isNear(a: usize, b: usize): bool {
  const x = at(a, CENTRE) - at(b, CENTRE), y = at(a, CENTRE + 1) - at(b, CENTRE + 1), z = at(a, CENTRE + 2) - at(b, CENTRE + 2); // prettier-ignore
  return x * x + y * y + z * z <= max(at(a, NEAR_RADIUS_SQUARED), at(b, NEAR_RADIUS_SQUARED));
}

/** A triangle's least height. */
function widthOf(frame: usize): f32 {
  return (
    (at(frame, LENGTHS) * at(frame, APEX_V)) /
    max(at(frame, LENGTHS), max(at(frame, LENGTHS + 1), at(frame, LENGTHS + 2)))
  );
}

/**
 * For one outer panel and each of `count` inner ones that is near it, writes five words: the inner panel's index, the
 * mean of G over the pair, and the mean of ∂G/∂n times each of the inner triangle's three linear functions.
 * Returns how many were near. `work` holds 1024 floats, and 24 for each inner panel; set `framed` once it has been used
 * with the same inner panels. Between a triangle and anything else, the triangle must be the inner one.
 */
export function nearIntegrals(
  outerKind: i32,
  outerRecord: usize,
  outerShape: usize,
  innerKind: i32,
  records: usize,
  shapes: usize,
  count: i32,
  fineness: f32,
  framed: bool,
  out: usize,
  work: usize,
): i32 {
  const frames = work + FRAMES + FRAME_BYTES;
  if (innerKind == TRIANGLE && !framed)
    for (let b = 0; b < count; b++) makeFrame(shapes + SHAPE_BYTES * b, frames + FRAME_BYTES * b);
  let groups = 1;
  if (outerKind == TRIANGLE) makeFrame(outerShape, work + FRAMES);
  else if (outerKind == POINT) for (let k = 0; k < 4; k++) memory.copy(work + POINTS + 12 * k, outerShape, 12);
  else groups = tubePoints(outerShape, work + POINTS);
  let found = 0;
  for (let b = 0; b < count; b++) {
    if (!isNear(outerRecord, records + RECORD_BYTES * b)) continue;
    const result = out + 20 * found++;
    store<i32>(result, b);
    if (innerKind == TUBE) {
      put(result, 1, INVERSE_FOUR_PI * overTube(shapes + SHAPE_BYTES * b, work + POINTS, groups, work));
      continue;
    }
    const frame = frames + FRAME_BYTES * b;
    for (let k = 0; k < 4; k++) v128.store(work + SUMS + 16 * k, all(0));
    if (outerKind != TRIANGLE) overPoints(frame, work + POINTS, groups, work);
    else overTriangle(frame, outerShape, min(widthOf(frame), widthOf(work + FRAMES)), fineness, work);
    const perArea = (INVERSE_FOUR_PI * 2) / (at(frame, LENGTHS) * at(frame, APEX_V));
    const third = laneSum(lanes(work, 3)) / at(frame, APEX_V);
    const second = (laneSum(lanes(work, 2)) - at(frame, APEX_U) * third) / at(frame, LENGTHS);
    put(result, 1, perArea * laneSum(lanes(work, 0)));
    put(result, 2, perArea * (laneSum(lanes(work, 1)) - second - third));
    put(result, 3, perArea * second);
    put(result, 4, perArea * third);
  }
  return found;
}

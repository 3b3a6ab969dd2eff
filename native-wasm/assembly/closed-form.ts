// The potentials of a flat triangle at four points at once (Graglia, IEEE Trans. Antennas Propag. 41, 1993), with the
// solid angle of Van Oosterom and Strackee (IEEE Trans. Biomed. Eng. 30, 1983).
import { add, all, div, dot3, madd, mul, spread, sub } from "./simd";

// A frame is the triangle in its own axes, where its corners are (0, 0), (LENGTHS[0], 0) and (APEX_U, APEX_V).
export const ORIGIN = 0;
/** Three unit vectors: along the first edge, across it, and normal. */
export const AXES = 3;
export const APEX_U = 12;
export const APEX_V = 13;
/** Edge k runs from corner k to corner k + 1. */
export const LENGTHS = 14;
/** The outward normals of edges 1 and 2 in the plane. That of edge 0 is (0, −1). */
export const OUTWARD = 17;
export const FRAME_BYTES = 96;

// What `integrateAt` leaves, as vectors.
/** ∫ 1/r along each edge. */
export const EDGE_LOGS = 0;
/** ∫ height/r³ over the triangle. */
export const SOLID_ANGLE = 3;
export const INTEGRAL_BYTES = 64;

export function at(pointer: usize, index: i32): f32 {
  return load<f32>(pointer + 4 * index);
}

export function put(pointer: usize, index: i32, value: f64): void {
  store<f32>(pointer + 4 * index, <f32>value);
}

function putVector(pointer: usize, index: i32, x: f64, y: f64, z: f64): void {
  put(pointer, index, x);
  put(pointer, index + 1, y);
  put(pointer, index + 2, z);
}

function side(corners: usize, index: i32): f64 {
  return <f64>at(corners, index) - <f64>at(corners, index % 3);
}

export function makeFrame(corners: usize, frame: usize): void {
  let ux = side(corners, 3), uy = side(corners, 4), uz = side(corners, 5); // prettier-ignore
  let vx = side(corners, 6), vy = side(corners, 7), vz = side(corners, 8); // prettier-ignore
  const base = sqrt(ux * ux + uy * uy + uz * uz);
  ux /= base;
  uy /= base;
  uz /= base;
  const apexU = vx * ux + vy * uy + vz * uz;
  vx -= apexU * ux;
  vy -= apexU * uy;
  vz -= apexU * uz;
  const apexV = sqrt(vx * vx + vy * vy + vz * vz);
  vx /= apexV;
  vy /= apexV;
  vz /= apexV;
  const second = sqrt((apexU - base) * (apexU - base) + apexV * apexV);
  const third = sqrt(apexU * apexU + apexV * apexV);
  putVector(frame, ORIGIN, at(corners, 0), at(corners, 1), at(corners, 2));
  putVector(frame, AXES, ux, uy, uz);
  putVector(frame, AXES + 3, vx, vy, vz);
  putVector(frame, AXES + 6, uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx);
  put(frame, APEX_U, apexU);
  put(frame, APEX_V, apexV);
  putVector(frame, LENGTHS, base, second, third);
  put(frame, OUTWARD, apexV / second);
  putVector(frame, OUTWARD + 1, (base - apexU) / second, -apexV / third, apexU / third);
}

/** A coordinate in the frame, of points given relative to its origin. */
export function along(frame: usize, axis: i32, x: v128, y: v128, z: v128): v128 {
  const unit = frame + 4 * (AXES + 3 * axis);
  return dot3(x, y, z, spread(unit, 0), spread(unit, 1), spread(unit, 2));
}

/** ln((sum + length)/(sum − length)) = 2 atanh(length/sum), to full relative precision when it is small. */
export function edgeLog(sum: v128, length: v128): v128 {
  const ratio = div(add(sum, length), f32x4.pmax(sub(sum, length), mul(all(1e-7), length)));
  const exponent = i32x4.shr_s(i32x4.sub(ratio, all(0.70710678)), 23);
  const mantissa = i32x4.sub(ratio, i32x4.shl(exponent, 23));
  const small = i32x4.eq(exponent, i32x4.splat(0));
  const z = div(
    v128.bitselect(length, sub(mantissa, all(1)), small),
    v128.bitselect(sum, add(mantissa, all(1)), small),
  );
  const z2 = mul(z, z);
  const series = madd(all(2), z2, madd(all(0.66666667), z2, madd(all(0.39997), z2, all(0.29274))));
  return madd(mul(z, series), f32x4.convert_i32x4_s(exponent), all(0.69314718));
}

function arcTangent(y: v128, x: v128): v128 {
  const absY = f32x4.abs(y), absX = f32x4.abs(x); // prettier-ignore
  const least = f32x4.pmin(absY, absX);
  const most = f32x4.pmax(f32x4.pmax(absY, absX), all(1e-36));
  // Past tan(π/8), atan(t) = π/4 + atan((t − 1)/(t + 1)).
  const folded = f32x4.gt(least, mul(most, all(0.41421356)));
  const t = div(sub(least, v128.and(most, folded)), add(most, v128.and(least, folded)));
  const t2 = mul(t, t);
  const series = madd(all(-0.333329491), t2, madd(all(0.199777106), t2, madd(all(-0.138776856), t2, all(0.080537445))));
  let angle = add(madd(t, mul(t, t2), series), v128.and(all(0.78539816), folded));
  angle = v128.bitselect(sub(all(1.57079633), angle), angle, f32x4.gt(absY, absX));
  angle = v128.bitselect(sub(all(3.14159265), angle), angle, f32x4.lt(x, all(0)));
  return v128.or(angle, v128.and(y, i32x4.splat(0x80000000)));
}

/** The edge integrals and the solid angle at (u, v, height). In the triangle's plane the angle is its principal value, 0. */
export function integrateAt(frame: usize, u: v128, v: v128, height: v128, out: usize): void {
  const base = spread(frame, LENGTHS);
  const u1 = sub(u, base), u2 = sub(u, spread(frame, APEX_U)), v2 = sub(v, spread(frame, APEX_V)); // prettier-ignore
  const h2 = mul(height, height);
  const fromBase = madd(h2, v, v);
  const r0 = f32x4.sqrt(madd(fromBase, u, u));
  const r1 = f32x4.sqrt(madd(fromBase, u1, u1));
  const r2 = f32x4.sqrt(madd(madd(h2, v2, v2), u2, u2));
  v128.store(out, inline.always(edgeLog(add(r0, r1), base)));
  v128.store(out, inline.always(edgeLog(add(r1, r2), spread(frame, LENGTHS + 1))), 16);
  v128.store(out, inline.always(edgeLog(add(r2, r0), spread(frame, LENGTHS + 2))), 32);
  const toApex = madd(h2, v, v2);
  const cosine = madd(
    madd(mul(madd(madd(fromBase, u, u1), r0, r1), r2), madd(toApex, u1, u2), r0),
    madd(toApex, u, u2),
    r1,
  );
  const half = inline.always(arcTangent(mul(height, mul(base, spread(frame, APEX_V))), cosine));
  v128.store(out, v128.and(add(half, half), f32x4.gt(f32x4.abs(height), mul(base, all(2e-6)))), 48);
}

/** The two components in the plane of Σ outward normal · edge integral. */
export function rimAcross(frame: usize, integrals: usize): v128 {
  return madd(
    mul(spread(frame, OUTWARD), v128.load(integrals, 16)),
    spread(frame, OUTWARD + 2),
    v128.load(integrals, 32),
  );
}

export function rimUp(frame: usize, integrals: usize): v128 {
  const sum = madd(
    mul(spread(frame, OUTWARD + 1), v128.load(integrals, 16)),
    spread(frame, OUTWARD + 3),
    v128.load(integrals, 32),
  );
  return sub(sum, v128.load(integrals));
}

// The fields of panels at sources: the gradient of the mean of G over each panel, at four sources at once.
import {
  along,
  AXES,
  FRAME_BYTES,
  integrateAt,
  LENGTHS,
  APEX_V,
  makeFrame,
  rimAcross,
  rimUp,
  SOLID_ANGLE,
} from "./closed-form";
import { CENTRE, POINT, NEAR_RADIUS_SQUARED, RECORD_BYTES, SHAPE_BYTES, TRIANGLE } from "./panel";
import { add, all, div, dot3, INVERSE_FOUR_PI, lanes, madd, mul, spread, square3, sub } from "./simd";
import { tubeAt } from "./tube";

function storeWhere(out: usize, line: usize, mask: v128, x: v128, y: v128, z: v128): void {
  v128.store(out, v128.bitselect(x, v128.load(out), mask));
  v128.store(out + line, v128.bitselect(y, v128.load(out + line), mask));
  v128.store(out + 2 * line, v128.bitselect(z, v128.load(out + 2 * line), mask));
}

function byThreePoints(record: usize, x: v128, y: v128, z: v128, out: usize, line: usize): void {
  let sumX = all(0), sumY = all(0), sumZ = all(0); // prettier-ignore
  for (let point = record; point < record + 36; point += 12) {
    const dx = sub(spread(point, 0), x), dy = sub(spread(point, 1), y), dz = sub(spread(point, 2), z); // prettier-ignore
    const square = square3(dx, dy, dz);
    const weight = div(all(INVERSE_FOUR_PI / 3), mul(square, f32x4.sqrt(square)));
    sumX = madd(sumX, weight, dx);
    sumY = madd(sumY, weight, dy);
    sumZ = madd(sumZ, weight, dz);
  }
  v128.store(out, sumX);
  v128.store(out + line, sumY);
  v128.store(out + 2 * line, sumZ);
}

function fromFrame(frame: usize, axis: i32, u: v128, v: v128, w: v128): v128 {
  return dot3(u, v, w, spread(frame, AXES + axis), spread(frame, AXES + 3 + axis), spread(frame, AXES + 6 + axis));
}

/** ∇ ∫ 1/r = −Σ outward normal · edge integral − normal · solid angle */
function ofTriangle(frame: usize, x: v128, y: v128, z: v128, mask: v128, out: usize, line: usize): void {
  const integrals = frame + FRAME_BYTES;
  const dx = sub(x, spread(frame, 0)), dy = sub(y, spread(frame, 1)), dz = sub(z, spread(frame, 2)); // prettier-ignore
  inline.always(
    integrateAt(
      frame,
      along(frame, 0, dx, dy, dz),
      along(frame, 1, dx, dy, dz),
      along(frame, 2, dx, dy, dz),
      integrals,
    ),
  );
  const factor = div(all(-2 * INVERSE_FOUR_PI), mul(spread(frame, LENGTHS), spread(frame, APEX_V)));
  const u = mul(factor, rimAcross(frame, integrals));
  const v = mul(factor, rimUp(frame, integrals));
  const w = mul(factor, lanes(integrals, SOLID_ANGLE));
  storeWhere(out, line, mask, fromFrame(frame, 0, u, v, w), fromFrame(frame, 1, u, v, w), fromFrame(frame, 2, u, v, w));
}

/** ∇ ∫ ∂G/∂n over a triangle, which is the field of a current around its edges (Biot and Savart). */
function ofLoop(corners: usize, x: v128, y: v128, z: v128, out: usize, line: usize): void {
  let sumX = all(0), sumY = all(0), sumZ = all(0); // prettier-ignore
  for (let k = 0; k < 3; k++) {
    const from = corners + 12 * k, to = corners + 12 * ((k + 1) % 3); // prettier-ignore
    const ax = sub(spread(from, 0), x), ay = sub(spread(from, 1), y), az = sub(spread(from, 2), z); // prettier-ignore
    const bx = sub(spread(to, 0), x), by = sub(spread(to, 1), y), bz = sub(spread(to, 2), z); // prettier-ignore
    const a = f32x4.sqrt(square3(ax, ay, az)), b = f32x4.sqrt(square3(bx, by, bz)); // prettier-ignore
    const weight = div(mul(all(-INVERSE_FOUR_PI), add(a, b)), mul(mul(a, b), madd(dot3(ax, ay, az, bx, by, bz), a, b)));
    sumX = madd(sumX, weight, sub(mul(ay, bz), mul(az, by)));
    sumY = madd(sumY, weight, sub(mul(az, bx), mul(ax, bz)));
    sumZ = madd(sumZ, weight, sub(mul(ax, by), mul(ay, bx)));
  }
  storeWhere(out, line, i32x4.splat(-1), sumX, sumY, sumZ);
}

/**
 * Writes three columns of `padded` rows for each panel. `points` holds all the x, then all the y, then all the z.
 * With `loops` the panels are triangles of constant dipole density. `work` holds 64 floats.
 */
export function panelFields(
  kind: i32,
  loops: bool,
  records: usize,
  shapes: usize,
  count: i32,
  points: usize,
  padded: i32,
  out: usize,
  work: usize,
): void {
  const line: usize = 4 * padded;
  for (; count > 0; count--, records += RECORD_BYTES, shapes += SHAPE_BYTES, out += 3 * line) {
    // A gradient asks more of the three points than a potential does, so the closed form reaches further.
    const nearSquared = mul(spread(records, NEAR_RADIUS_SQUARED), all(4));
    let framed = false;
    for (let i: usize = 0; i < line; i += 16) {
      const x = v128.load(points + i), y = v128.load(points + line + i), z = v128.load(points + 2 * line + i); // prettier-ignore
      if (loops) {
        ofLoop(shapes, x, y, z, out + i, line);
        continue;
      }
      inline.always(byThreePoints(records, x, y, z, out + i, line));
      const apart = square3(
        sub(x, spread(records, CENTRE)),
        sub(y, spread(records, CENTRE + 1)),
        sub(z, spread(records, CENTRE + 2)),
      );
      const near = f32x4.lt(apart, nearSquared);
      if (kind == POINT || !v128.any_true(near)) continue;
      if (kind == TRIANGLE) {
        if (!framed) makeFrame(shapes, work);
        framed = true;
        ofTriangle(work, x, y, z, near, out + i, line);
      } else {
        tubeAt(shapes, x, y, z, work);
        const factor = all(INVERSE_FOUR_PI);
        storeWhere(
          out + i,
          line,
          near,
          mul(factor, lanes(work, 1)),
          mul(factor, lanes(work, 2)),
          mul(factor, lanes(work, 3)),
        );
      }
    }
  }
}

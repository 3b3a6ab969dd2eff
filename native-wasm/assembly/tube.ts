// Cells of a fibre: straight tubes whose charge is spread evenly over their volume. A flat end is a very short one.
import { at, edgeLog, put } from "./closed-form";
import { add, all, div, dot3, madd, mul, spread, square3, sub } from "./simd";

// A tube's shape: the middle of its axis, the axis as a unit vector, its length and its radius.
const AXIS = 3;
const LENGTH = 6;
const RADIUS = 7;

const MAX_SLICES = 16;
export const TUBE_POINT_BYTES = 48 * MAX_SLICES;

/** A unit vector across the axis (`which` 0), and the one across both (`which` 1), by Duff et al., JCGT 6, 2017. */
function across(shape: usize, which: i32, component: i32): f32 {
  const x = at(shape, AXIS), y = at(shape, AXIS + 1), z = at(shape, AXIS + 2); // prettier-ignore
  const sign = copysign<f32>(1, z);
  const a: f32 = -1 / (sign + z);
  if (which == 0) return component == 0 ? 1 + sign * x * x * a : component == 1 ? sign * x * y * a : -sign * x;
  return component == 0 ? x * y * a : component == 1 ? sign + y * y * a : -y;
}

function ringPoint(shape: usize, offset: f32, which: i32, radius: f32, out: usize): void {
  for (let k = 0; k < 3; k++)
    put(out, k, at(shape, k) + offset * at(shape, AXIS + k) + radius * across(shape, which, k));
}

/** Writes groups of four points of equal weight that stand for the tube, and returns how many groups. */
export function tubePoints(shape: usize, out: usize): i32 {
  const length = at(shape, LENGTH), radius = at(shape, RADIUS); // prettier-ignore
  const slices = min(MAX_SLICES, 2 * <i32>ceil(length / (4 * radius)));
  for (let k = 0; k < slices; k++) {
    // Gauss's two points, along each part of the axis and in the squared radius.
    const offset = length * ((<f32>(k | 1) + (k & 1 ? 0.57735027 : -0.57735027)) / <f32>slices - 0.5);
    for (let which = 0; which < 2; which++, out += 24) {
      const reach = radius * ((k + which) & 1 ? 0.45970084 : 0.88807383);
      ringPoint(shape, offset, which, reach, out);
      ringPoint(shape, offset, which, -reach, out + 12);
    }
  }
  return slices;
}

const NODES = 12;
/** cos((k + ½)π/12): the midpoint rule around half of the tube's wall. */
// prettier-ignore
const COSINES = memory.data<f32>([
  0.99144486, 0.92387953, 0.79335334, 0.60876143, 0.38268343, 0.13052619,
  -0.13052619, -0.38268343, -0.60876143, -0.79335334, -0.92387953, -0.99144486,
]);

/** Writes four vectors: the mean of 1/r over the tube at four points, and the three components of its gradient. */
export function tubeAt(shape: usize, x: v128, y: v128, z: v128, out: usize): void {
  const radius = spread(shape, RADIUS), length = spread(shape, LENGTH); // prettier-ignore
  const tx = spread(shape, AXIS), ty = spread(shape, AXIS + 1), tz = spread(shape, AXIS + 2); // prettier-ignore
  x = sub(x, spread(shape, 0));
  y = sub(y, spread(shape, 1));
  z = sub(z, spread(shape, 2));
  const height = dot3(x, y, z, tx, ty, tz);
  x = sub(x, mul(height, tx));
  y = sub(y, mul(height, ty));
  z = sub(z, mul(height, tz));
  const offAxis2 = square3(x, y, z);
  const beyond = f32x4.pmax(all(0), madd(f32x4.abs(height), length, all(-0.5)));
  const isClose = v128.any_true(f32x4.lt(madd(offAxis2, beyond, beyond), mul(all(16), mul(radius, radius))));
  const asLine = !isClose && at(shape, LENGTH) > 2 * at(shape, RADIUS);
  // From afar, a slender tube is a line that is a little shorter, so as to have the same quadrupole.
  const span = asLine ? f32x4.sqrt(madd(mul(length, length), all(-3), mul(radius, radius))) : length;
  const toStart = sub(mul(span, all(-0.5)), height), toEnd = add(toStart, span); // prettier-ignore
  let potential = all(0), axial = all(0), radial = all(0); // prettier-ignore
  if (asLine) {
    const start = f32x4.sqrt(madd(offAxis2, toStart, toStart)), end = f32x4.sqrt(madd(offAxis2, toEnd, toEnd)); // prettier-ignore
    const sum = add(start, end);
    potential = div(edgeLog(sum, span), span);
    axial = div(add(toStart, toEnd), mul(sum, mul(start, end)));
    radial = div(mul(all(-2), sum), mul(mul(start, end), mul(sub(sum, span), add(sum, span))));
  } else {
    // By the divergence theorem, the integral over each cross-section is one around its rim.
    const offAxis = f32x4.pmax(f32x4.sqrt(offAxis2), mul(radius, all(1e-3)));
    for (let k = 0; k < NODES; k++) {
      const cosine = spread(COSINES, k);
      const lever = sub(radius, mul(offAxis, cosine));
      const toRim2 = madd(mul(lever, lever), offAxis2, sub(all(1), mul(cosine, cosine)));
      const start = f32x4.sqrt(madd(toRim2, toStart, toStart)), end = f32x4.sqrt(madd(toRim2, toEnd, toEnd)); // prettier-ignore
      const line = inline.always(edgeLog(add(start, end), span));
      const atStart = div(all(1), add(start, f32x4.abs(toStart))), atEnd = div(all(1), add(end, f32x4.abs(toEnd))); // prettier-ignore
      potential = madd(potential, lever, sub(madd(line, toEnd, atEnd), mul(toStart, atStart)));
      axial = madd(axial, lever, sub(atStart, atEnd));
      radial = sub(radial, mul(cosine, line));
    }
    const factor = div(all(2 / <f32>NODES), mul(radius, span));
    potential = mul(potential, mul(factor, all(0.5)));
    axial = mul(axial, factor);
    radial = div(mul(radial, factor), offAxis);
  }
  v128.store(out, potential);
  v128.store(out, madd(mul(axial, tx), radial, x), 16);
  v128.store(out, madd(mul(axial, ty), radial, y), 32);
  v128.store(out, madd(mul(axial, tz), radial, z), 48);
}

// The preconditioner's operators on the dual mesh. They need only be roughly right, so the rules are of low order.
import { add, all, div, dot3, INVERSE_FOUR_PI, lanes, laneSum, madd, mul, spread, square3, sub } from "./simd";

/**
 * Σ weight · weight / (4π r) over two clouds, one point for each small triangle of the barycentric mesh. A cloud comes
 * in groups of four points, as seven vectors: x, y, z, three weights, and the distance that stands for r = 0.
 */
export function cloudIntegral(a: usize, aGroups: i32, b: usize, bGroups: i32): f32 {
  let sum = all(0);
  for (let i = 0; i < 4 * aGroups; i++) {
    const point = a + 112 * (i >> 2) + 4 * (i & 3);
    const x = spread(point, 0), y = spread(point, 4), z = spread(point, 8); // prettier-ignore
    const u = spread(point, 12), v = spread(point, 16), w = spread(point, 20); // prettier-ignore
    for (let group = b, end = b + 112 * bGroups; group < end; group += 112) {
      const r = f32x4.sqrt(square3(sub(x, lanes(group, 0)), sub(y, lanes(group, 1)), sub(z, lanes(group, 2))));
      const least = f32x4.pmax(spread(point, 24), lanes(group, 6));
      sum = add(sum, div(dot3(u, v, w, lanes(group, 3), lanes(group, 4), lanes(group, 5)), f32x4.pmax(r, least)));
    }
  }
  return INVERSE_FOUR_PI * laneSum(sum);
}

/**
 * One point for each function: G between charges, or −∂²G/∂n∂n between dipoles. `one` is x, y, z and a moment of three
 * floats, of which a charge uses the first. `many` holds the same six fields, each for `padded` points.
 */
export function pointKernel(dipoles: bool, one: usize, many: usize, padded: i32, out: usize): void {
  const line: usize = 4 * padded;
  const u = spread(one, 3), v = spread(one, 4), w = spread(one, 5); // prettier-ignore
  for (const end = many + line; many < end; many += 16, out += 16) {
    const dx = sub(spread(one, 0), v128.load(many));
    const dy = sub(spread(one, 1), v128.load(many + line));
    const dz = sub(spread(one, 2), v128.load(many + 2 * line));
    const p = v128.load(many + 3 * line), q = v128.load(many + 4 * line), s = v128.load(many + 5 * line); // prettier-ignore
    const square = square3(dx, dy, dz);
    const inverse = v128.and(div(all(1), f32x4.sqrt(square)), f32x4.gt(square, all(0)));
    let value = mul(dot3(u, v, w, p, q, s), inverse);
    if (dipoles) {
      const radial = mul(mul(dot3(u, v, w, dx, dy, dz), inverse), mul(dot3(p, q, s, dx, dy, dz), inverse));
      value = mul(madd(f32x4.neg(value), mul(all(3), inverse), radial), mul(inverse, inverse));
    }
    v128.store(out, mul(value, all(INVERSE_FOUR_PI)));
  }
}

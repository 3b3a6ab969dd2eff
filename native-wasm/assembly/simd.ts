// Short names for operations on four single-precision lanes, so that formulas stay legible.

export const INVERSE_FOUR_PI: f32 = 0.07957747154594767;

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

/** sum + a · b, rounded once or twice as the processor prefers. */
export function madd(sum: v128, a: v128, b: v128): v128 {
  return f32x4.relaxed_madd(a, b, sum);
}

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

/** Float `index` after `pointer`, in every lane. */
export function spread(pointer: usize, index: i32): v128 {
  return v128.load32_splat(pointer + 4 * index);
}

/** Vector `index` after `pointer`. */
export function lanes(pointer: usize, index: i32): v128 {
  return v128.load(pointer + 16 * index);
}

export function dot3(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return madd(madd(mul(ax, bx), ay, by), az, bz);
}

export function square3(x: v128, y: v128, z: v128): v128 {
  return dot3(x, y, z, x, y, z);
}

export function laneSum(a: v128): f32 {
  const pairs = add(a, f32x4.shuffle(a, a, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** Stores the transpose of four vectors, `step` bytes apart. */
export function storeTransposed(to: usize, step: usize, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = f32x4.shuffle(a, b, 0, 4, 1, 5);
  const cdLow = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const abHigh = f32x4.shuffle(a, b, 2, 6, 3, 7);
  const cdHigh = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(to, f32x4.shuffle(abLow, cdLow, 0, 1, 4, 5));
  v128.store(to + step, f32x4.shuffle(abLow, cdLow, 2, 3, 6, 7));
  v128.store(to + 2 * step, f32x4.shuffle(abHigh, cdHigh, 0, 1, 4, 5));
  v128.store(to + 3 * step, f32x4.shuffle(abHigh, cdHigh, 2, 3, 6, 7));
}

/** y += factor · x, over `count` floats. */
export function addMultiple(y: usize, x: usize, factor: f32, count: i32): void {
  const factors = all(factor);
  for (; count >= 4; count -= 4, x += 16, y += 16) v128.store(y, madd(v128.load(y), factors, v128.load(x)));
  for (; count > 0; count--, x += 4, y += 4) store<f32>(y, load<f32>(y) + factor * load<f32>(x));
}

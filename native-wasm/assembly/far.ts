// Galerkin integrals between panels that are not near, by 3 × 3 points, summed straight into basis functions.
// Near pairs count as zero here: they are integrated once, by `near.ts`, and kept as a sparse matrix.
//
// A "side" is a list of functions and the panels under them, as six integers. An entry is three weights and an index.
import { CENTRE, NORMAL, NEAR_RADIUS_SQUARED } from "./panel";
import { add, all, div, dot3, INVERSE_FOUR_PI, lanes, madd, mul, square3, storeTransposed, sub } from "./simd";

const PANEL_COUNT = 0;
/** Records in groups of four panels, field by field. */
const RECORDS = 4;
const FUNCTION_STARTS = 8;
/** Entries function by function, each naming a panel. */
const FUNCTION_ENTRIES = 12;
const PANEL_STARTS = 16;
/** Entries panel by panel, each naming a function. */
const PANEL_ENTRIES = 20;

const CHARGE_CHARGE = 0;
const CURL_CURL = 1;
const CHARGE_DIPOLE = 2;
const DIPOLE_CHARGE = 3;

/** A field of the one row panel, in every lane. */
function own(panel: usize, field: i32): v128 {
  return v128.load32_splat(panel + 16 * field);
}

/** A field of four panels, or of the one. The choice is a constant wherever this is inlined. */
function fieldOf(inLanes: bool, record: usize, field: i32): v128 {
  return inLanes ? lanes(record, field) : own(record, field);
}

function squaredDistance(x: v128, y: v128, z: v128, inLanes: bool, record: usize, field: i32): v128 {
  return square3(
    sub(x, fieldOf(inLanes, record, field)),
    sub(y, fieldOf(inLanes, record, field + 1)),
    sub(z, fieldOf(inLanes, record, field + 2)),
  );
}

/** Without `madd`, so that it rounds exactly as the test in `near.ts` does. */
function farLanes(panel: usize, group: usize): v128 {
  const x = sub(own(panel, CENTRE), lanes(group, CENTRE));
  const y = sub(own(panel, CENTRE + 1), lanes(group, CENTRE + 1));
  const z = sub(own(panel, CENTRE + 2), lanes(group, CENTRE + 2));
  const apart = add(add(mul(x, x), mul(y, y)), mul(z, z));
  return f32x4.gt(apart, f32x4.pmax(own(panel, NEAR_RADIUS_SQUARED), lanes(group, NEAR_RADIUS_SQUARED)));
}

/** Σ 1/r over the nine pairs of points, with one division for three of them. */
function sumCharges(panel: usize, group: usize, sums: usize): void {
  let sum = all(0);
  for (let point = panel; point < panel + 144; point += 48) {
    const x = own(point, 0), y = own(point, 1), z = own(point, 2); // prettier-ignore
    const a = f32x4.sqrt(inline.always(squaredDistance(x, y, z, true, group, 0)));
    const b = f32x4.sqrt(inline.always(squaredDistance(x, y, z, true, group, 3)));
    const c = f32x4.sqrt(inline.always(squaredDistance(x, y, z, true, group, 6)));
    const ab = mul(a, b);
    sum = add(sum, div(madd(ab, add(a, b), c), mul(ab, c)));
  }
  v128.store(sums, v128.and(sum, inline.always(farLanes(panel, group))));
}

function cubed(square: v128): v128 {
  return mul(square, f32x4.sqrt(square));
}

/** Σ n·(x − y)/r³ for each of the dipole panels' three points y. They lie in the lanes, or else the charges do. */
function sumDipoles(inLanes: bool, charges: usize, dipoles: usize, far: v128, sums: usize): void {
  let first = all(0), second = all(0), third = all(0); // prettier-ignore
  for (let point = charges; point < charges + 144; point += 48) {
    const x = fieldOf(!inLanes, point, 0), y = fieldOf(!inLanes, point, 1), z = fieldOf(!inLanes, point, 2); // prettier-ignore
    const dx = sub(x, fieldOf(inLanes, dipoles, 0)), dy = sub(y, fieldOf(inLanes, dipoles, 1)), dz = sub(z, fieldOf(inLanes, dipoles, 2)); // prettier-ignore
    const height = dot3(
      dx,
      dy,
      dz,
      fieldOf(inLanes, dipoles, NORMAL),
      fieldOf(inLanes, dipoles, NORMAL + 1),
      fieldOf(inLanes, dipoles, NORMAL + 2),
    );
    first = add(first, div(height, cubed(square3(dx, dy, dz))));
    second = add(second, div(height, cubed(inline.always(squaredDistance(x, y, z, inLanes, dipoles, 3)))));
    third = add(third, div(height, cubed(inline.always(squaredDistance(x, y, z, inLanes, dipoles, 6)))));
  }
  storeThree(sums, far, first, second, third);
}

function storeThree(to: usize, mask: v128, first: v128, second: v128, third: v128): void {
  v128.store(to, v128.and(first, mask));
  v128.store(to, v128.and(second, mask), 16);
  v128.store(to, v128.and(third, mask), 32);
}

function sumPair(kind: i32, records: usize, index: i32, group: usize, sums: usize): void {
  const panel = records + 256 * (index >> 2) + 4 * (index & 3);
  if (kind == CHARGE_DIPOLE)
    inline.always(sumDipoles(true, panel, group, inline.always(farLanes(panel, group)), sums + 48 * index));
  else if (kind == DIPOLE_CHARGE)
    inline.always(sumDipoles(false, group, panel, inline.always(farLanes(panel, group)), sums + 48 * index));
  else inline.always(sumCharges(panel, group, sums + 48 * index));
}

/** Weighs the pair sums with one row function. What is left is one or three channels for the column's weights. */
function weighRow(kind: i32, starts: usize, entries: usize, sums: usize, to: usize): void {
  let first = all(0), second = all(0), third = all(0); // prettier-ignore
  for (
    let entry = entries + 16 * load<i32>(starts), end = entries + 16 * load<i32>(starts, 4);
    entry < end;
    entry += 16
  ) {
    const pair = sums + 48 * load<i32>(entry, 12);
    const weight = v128.load32_splat(entry);
    first = madd(first, weight, v128.load(pair));
    if (kind == CURL_CURL) {
      second = madd(second, v128.load32_splat(entry, 4), v128.load(pair));
      third = madd(third, v128.load32_splat(entry, 8), v128.load(pair));
    } else if (kind == CHARGE_DIPOLE) {
      second = madd(second, weight, v128.load(pair, 16));
      third = madd(third, weight, v128.load(pair, 32));
    } else if (kind == DIPOLE_CHARGE) {
      first = madd(first, v128.load32_splat(entry, 4), v128.load(pair, 16));
      first = madd(first, v128.load32_splat(entry, 8), v128.load(pair, 32));
    }
  }
  v128.store(to, first);
  if (kind == CURL_CURL || kind == CHARGE_DIPOLE) {
    v128.store(to, second, 16);
    v128.store(to, third, 32);
  }
}

/** Adds the weighed rows of one column panel to the columns of the functions on it. */
function addColumns(
  channels: i32,
  starts: usize,
  entries: usize,
  factor: v128,
  weighed: usize,
  line: usize,
  out: usize,
  outStep: usize,
): void {
  for (
    let entry = entries + 16 * load<i32>(starts), end = entries + 16 * load<i32>(starts, 4);
    entry < end;
    entry += 16
  ) {
    const column = out + outStep * load<i32>(entry, 12);
    const first = mul(factor, v128.load32_splat(entry));
    const second = mul(factor, v128.load32_splat(entry, 4));
    const third = mul(factor, v128.load32_splat(entry, 8));
    for (let i: usize = 0; i < line; i += 16) {
      const from = weighed + channels * i;
      let sum = mul(first, v128.load(from));
      if (channels == 3) sum = madd(madd(sum, second, v128.load(from, 16)), third, v128.load(from, 32));
      v128.store(column + i, add(v128.load(column + i), sum));
    }
  }
}

/**
 * Adds factor · ⟨row function, G column function⟩ for `count` row functions from `first` on, to `out`, which is
 * column-major with its rows padded to four. `work` holds 12 floats for each row panel and padded row, and 48 more.
 */
function integrate(
  kind: i32,
  rows: usize,
  first: i32,
  count: i32,
  columns: usize,
  factor: f32,
  out: usize,
  outStep: usize,
  work: usize,
): void {
  const channels = kind == CURL_CURL || kind == CHARGE_DIPOLE ? 3 : 1;
  const records = load<usize>(rows + RECORDS);
  const panelCount = load<i32>(rows + PANEL_COUNT);
  const starts = load<usize>(rows + FUNCTION_STARTS) + 4 * first;
  const entries = load<usize>(rows + FUNCTION_ENTRIES);
  const line: usize = 4 * ((count + 3) & ~3);
  const four = work;
  const weighed = four + 192;
  const sums = weighed + 12 * line;
  const factors = all((factor * INVERSE_FOUR_PI) / 9);
  memory.fill(four, 0, 192);
  for (let b = 0, end = load<i32>(columns + PANEL_COUNT); b < end; b += 4) {
    const group = load<usize>(columns + RECORDS) + 64 * b;
    // A single row, as cross approximation asks for, needs only the panels under it.
    for (
      let k = count == 1 ? load<i32>(starts) : 0, last = count == 1 ? load<i32>(starts, 4) : panelCount;
      k < last;
      k++
    ) {
      inline.always(sumPair(kind, records, count == 1 ? load<i32>(entries + 16 * k, 12) : k, group, sums));
    }
    for (let i = 0; i < count; i += 4) {
      for (let k = 0; k < 4; k++) {
        if (i + k < count) inline.always(weighRow(kind, starts + 4 * (i + k), entries, sums, four + 48 * k));
        else if (count > 4) storeThree(four + 48 * k, all(0), all(0), all(0), all(0));
      }
      for (let c = 0; c < channels; c++) {
        const to = weighed + 4 * channels * i + 16 * c;
        inline.always(
          storeTransposed(to, 3 * line, lanes(four, c), lanes(four, 3 + c), lanes(four, 6 + c), lanes(four, 9 + c)),
        );
      }
    }
    for (let lane = 0; lane < min(4, end - b); lane++) {
      const panelStarts = load<usize>(columns + PANEL_STARTS) + 4 * (b + lane);
      const panelEntries = load<usize>(columns + PANEL_ENTRIES);
      inline.always(
        addColumns(channels, panelStarts, panelEntries, factors, weighed + 3 * line * lane, line, out, outStep),
      );
    }
  }
}

// prettier-ignore
export function farChargeCharge(rows: usize, first: i32, count: i32, columns: usize, factor: f32, out: usize, outStep: usize, work: usize): void {
  inline.always(integrate(CHARGE_CHARGE, rows, first, count, columns, factor, out, outStep, work));
}

// prettier-ignore
export function farCurlCurl(rows: usize, first: i32, count: i32, columns: usize, factor: f32, out: usize, outStep: usize, work: usize): void {
  inline.always(integrate(CURL_CURL, rows, first, count, columns, factor, out, outStep, work));
}

// prettier-ignore
export function farChargeDipole(rows: usize, first: i32, count: i32, columns: usize, factor: f32, out: usize, outStep: usize, work: usize): void {
  inline.always(integrate(CHARGE_DIPOLE, rows, first, count, columns, factor, out, outStep, work));
}

// prettier-ignore
export function farDipoleCharge(rows: usize, first: i32, count: i32, columns: usize, factor: f32, out: usize, outStep: usize, work: usize): void {
  inline.always(integrate(DIPOLE_CHARGE, rows, first, count, columns, factor, out, outStep, work));
}

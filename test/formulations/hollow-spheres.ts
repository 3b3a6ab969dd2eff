// The exact leadfield of concentric shells around a ball of air, for sources and electrodes in any of them.
import type { Sphere } from "../../core/forward/spheres/series.js";
import { dot, norm, pointAt, type Vec3 } from "../../core/geometry/vector.js";

const DEGREES = 120;
const STEP = 1e-6;

/** The solution of degree n that has no current at `from`, carried to `to`: its value, and σ r² times its slope. */
function carried(layers: Sphere[], n: number, from: number, to: number) {
  const between = layers.map(({ radius }) => radius).filter((r) => (r - from) * (to - r) > 0);
  let [r, value, current] = [from, 1, 0];
  for (const next of [...(to > from ? between : between.reverse()), to]) {
    const { conductivity } = layers.find(({ radius }) => radius >= (r + next) / 2)!;
    const rising = ((n + 1) * value + current / (conductivity * r)) / (2 * n + 1);
    const [a, b] = [rising * (next / r) ** n, (value - rising) * (r / next) ** (n + 1)];
    [r, value, current] = [next, a + b, conductivity * next * (n * a - (n + 1) * b)];
  }
  return { value, current };
}

/** The potential at x of a unit current at y, less a part that depends on only one of them. */
function green(layers: Sphere[], x: Vec3, y: Vec3) {
  const [cavity, scalp] = [layers[0].radius, layers.at(-1)!.radius];
  const [near, far] = [Math.min(norm(x), norm(y)), Math.min(scalp, Math.max(norm(x), norm(y)))];
  const cosine = dot(x, y) / (norm(x) * norm(y));
  let sum = layers.reduce(
    (total, { radius, conductivity }, k) =>
      radius > far ? total + (1 / Math.max(far, layers[k - 1].radius) - 1 / radius) / conductivity : total,
    0,
  );
  let [previous, legendre] = [1, cosine];
  for (let n = 1; n <= DEGREES; n++) {
    const wronskian = carried(layers, n, cavity, scalp).current;
    sum +=
      ((2 * n + 1) * legendre * carried(layers, n, cavity, near).value * carried(layers, n, scalp, far).value) /
      wronskian;
    [previous, legendre] = [legendre, ((2 * n + 1) * cosine * legendre - n * previous) / (n + 1)];
  }
  return sum / (4 * Math.PI);
}

/** The first layer is the air. No electrode may be at a source's radius. It has no particular reference. */
export function hollowSphereGain(layers: Sphere[], electrodes: Float64Array, sources: Float64Array) {
  return new Float64Array((electrodes.length / 3) * sources.length).map((_, i) => {
    const [electrode, column] = [pointAt(electrodes, Math.floor(i / sources.length)), i % sources.length];
    const shifted = (by: number) =>
      pointAt(
        sources.map((value, k) => (k === column ? value + by : value)),
        Math.floor(column / 3),
      );
    return (green(layers, electrode, shifted(STEP)) - green(layers, electrode, shifted(-STEP))) / (2 * STEP);
  });
}

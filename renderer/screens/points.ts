import type { Vec3 } from "../../core/geometry/vector.js";

/** A point as a study holds it, to a tenth of a millimetre. `metres` is the length of the study's unit. */
export function inStudyUnits([x, y, z]: Vec3, metres: number): [number, number, number] {
  const convert = (value: number): number => Number((Number(value.toFixed(4)) / metres).toPrecision(8));
  return [convert(x), convert(y), convert(z)];
}

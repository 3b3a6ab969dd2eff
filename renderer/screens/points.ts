import type { Vec3 } from "../../core/geometry/vector.js";

export const LENGTH_UNITS = [
  ["mm", "mm"],
  ["cm", "cm"],
  ["m", "m"],
] as const;

/** A length in metres as a study holds it, without the stray digits of a division. `unit` is the study's, in metres. */
export function lengthInStudyUnits(metres: number, unit: number): number {
  return Number((metres / unit).toPrecision(8));
}

/** The same for a point, to a tenth of a millimetre. */
export function inStudyUnits(point: Vec3, unit: number): [number, number, number] {
  const [x, y, z] = point.map((metres) => lengthInStudyUnits(Number(metres.toFixed(4)), unit));
  return [x, y, z];
}

export type LengthUnit = "mm" | "cm" | "m";

export const METRES_PER: Readonly<Record<LengthUnit, number>> = { mm: 1e-3, cm: 1e-2, m: 1 };

/** A length in metres as people read it: "12.3 mm". */
export function inMm(metres: number): string {
  const mm = metres * 1e3;
  return `${Math.abs(mm) < 1 ? Number(mm.toPrecision(2)) : Number(mm.toFixed(1))} mm`;
}

/** A position in metres as people read it: "(1.0, -2.5, 30.0) mm". */
export function placeInMm(position: readonly number[]): string {
  return `(${position.map((metres) => (Math.round(metres * 1e4) / 10).toFixed(1)).join(", ")}) mm`;
}

/** A potential in volts, to two digits: "9500 µV". */
export function inMicrovolts(volts: number): string {
  return `${Number((1e6 * volts).toPrecision(2))} µV`;
}

/** A share with so many decimals, or else to two digits: "0.13 %". */
export function inPercent(share: number, decimals?: number): string {
  return `${decimals === undefined ? Number((100 * share).toPrecision(2)) : (100 * share).toFixed(decimals)} %`;
}

/** A time as it is shown: to the millisecond, without the stray digits of a sample's time or of a sum. */
export const inSeconds = (seconds: number): number => Number(seconds.toFixed(3));

// Numbers as people type them. One that could mean two things is asked about, never guessed at.

export interface Bounds {
  readonly min?: number;
  readonly max?: number;
  /** It must be greater than this. */
  readonly above?: number;
  /** 0 is allowed too, whatever the other bounds, and means this. */
  readonly zero?: string;
  readonly isWhole?: boolean;
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** "1,500" is 1.5 to some and 1500 to others. */
const THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

function isWithin(
  value: number,
  { min = -Infinity, max = Infinity, above = -Infinity, zero, isWhole }: Bounds,
): boolean {
  if (!Number.isFinite(value) || (isWhole && !Number.isInteger(value))) return false;
  return (value >= min && value <= max && value > above) || (value === 0 && zero !== undefined);
}

/** Without the stray digits of a sum. */
export const numberInWords = (value: number): string => String(Number(value.toPrecision(12)));

function wanted({ min, max, above, zero, isWhole }: Bounds): string {
  const limits = [
    above !== undefined && `above ${numberInWords(above)}`,
    min !== undefined && `of at least ${numberInWords(min)}`,
    max !== undefined && `${min === undefined ? "of " : ""}at most ${numberInWords(max)}`,
  ].filter(Boolean);
  const kind = isWhole ? "a whole number" : "a number";
  return `Give ${kind}${limits.length > 0 ? ` ${limits.join(" and ")}` : ""}${zero ? `, or 0 for ${zero}` : ""}.`;
}

/** The number, or what is wrong with the text. The decimal mark is a point or a comma, and the field's unit may follow. */
export function readNumber(text: string, bounds: Bounds = {}, unit = ""): number | { complaint: string } {
  let plain = text.normalize("NFKC").trim().replace(/^[−–]/, "-");
  if (unit && plain.endsWith(unit)) plain = plain.slice(0, -unit.length).trim();
  const decimal = plain.replace(",", ".");
  const readings = [
    ...(NUMBER.test(decimal) ? [Number(decimal)] : []),
    ...(THOUSANDS.test(plain) ? [Number(plain.replace(",", ""))] : []),
  ].filter((value) => isWithin(value, bounds));
  if (readings.length === 2) return { complaint: `Write ${readings[0]} or ${readings[1]}, whichever is meant.` };
  // Adding 0 turns -0 into 0.
  return readings.length === 1 ? readings[0] + 0 : { complaint: wanted(bounds) };
}

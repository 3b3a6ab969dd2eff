// The parsers of the numbers that several commands take.
import { InvalidArgumentError } from "commander";

const [FEWEST_VERTICES, MOST_VERTICES] = [100, 100_000];

export function parseNumber(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a number, with a point for decimals.");
}

export function parseCount(text: string): number {
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number above 0.");
}

export function parseVertices(text: string): number {
  const count = Number(text);
  if (Number.isInteger(count) && count >= FEWEST_VERTICES && count <= MOST_VERTICES) return count;
  throw new InvalidArgumentError(`Give a whole number from ${FEWEST_VERTICES} to ${MOST_VERTICES}.`);
}

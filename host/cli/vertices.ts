import { InvalidArgumentError } from "commander";

const [FEWEST, MOST] = [100, 100_000];

/** Reads the --vertices of `mesh` and `repair`. */
export function parseVertices(text: string): number {
  const count = Number(text);
  if (Number.isInteger(count) && count >= FEWEST && count <= MOST) return count;
  throw new InvalidArgumentError(`Give a whole number from ${FEWEST} to ${MOST}.`);
}

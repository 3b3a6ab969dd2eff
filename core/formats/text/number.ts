const PLAIN_NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

/** A finite number with a decimal point or comma, a typographic minus or Fortran's D exponent. Otherwise NaN. */
export function parseNumber(word: string): number {
  let plain = word;
  if (!PLAIN_NUMBER.test(word)) {
    plain = word.normalize("NFKC").replace(",", ".").replace(/[−–]/g, "-").replace(/d/i, "e");
    if (!PLAIN_NUMBER.test(plain)) return NaN;
  }
  const value = Number(plain);
  return Number.isFinite(value) ? value : NaN;
}

// Tells the contacts of depth shafts, grids and lettered banks from the 10-20 sites whose names they share.
import { normalised } from "./labels.js";
import { sitesOf } from "./sites.js";

/** A scalp cap has at least this many sites that are not numbered in a row: Fp1, Fp2, O1, O2, F7, F8 and the midline. */
const LOOSE_SITES = 6;
/** T1 to T6 are all on a 10-20 cap. Only a 10-10 cap, which has rows such as FC too, numbers further along one letter. */
const LONG_RUN = 7;

/** The most numbers that follow one another. Under four count only from 1. */
function longestRun(numbers: ReadonlySet<number>): number {
  const lengths = [...numbers].map((first) => {
    let length = 1;
    while (length < LONG_RUN && numbers.has(first + length)) length++;
    return length >= (first === 1 ? 3 : 4) ? length : 0;
  });
  return Math.max(...lengths);
}

/**
 * Whether each label is one of the numbered contacts of a letter, judged by the company that it keeps. Shafts F and P,
 * with contacts 1 to 8, have nothing but 10-10 names; what gives them away is that no cap is around them.
 */
export function areContacts(labels: readonly string[]): boolean[] {
  const keys = labels.map(normalised);
  const parts = keys.map((key) => /^(\p{L}+['′’]?)(\d{1,3})$/u.exec(key));
  const banks = new Map<string | undefined, Set<number>>();
  for (const part of parts) if (part) banks.set(part[1], (banks.get(part[1]) ?? new Set()).add(Number(part[2])));
  const runs = new Map([...banks].map(([bank, numbers]) => [bank, longestRun(numbers)]));
  const runOf = (i: number): number => runs.get(parts[i]?.[1]) ?? 0;

  const sites = sitesOf(labels);
  const numbered = [...runs.keys()].filter((bank) => runs.get(bank));
  const withMidline = numbered.filter((bank) => keys.includes(`${bank}z`));
  const isCap =
    new Set(keys.filter((_, i) => sites[i] && !runOf(i))).size >= LOOSE_SITES ||
    numbered.length < 2 ||
    2 * withMidline.length > numbered.length;
  const isDense = isCap && keys.some((key, i) => sites[i] && /^(af|fc|cp|po)/.test(key) && runOf(i) < LONG_RUN);
  return labels.map((label, i) => {
    if (!sites[i]) return sitesOf([label])[0] !== undefined || /^\s*(seeg|ecog)/i.test(label);
    return isCap ? runOf(i) >= LONG_RUN && !isDense && !withMidline.includes(parts[i]?.[1]) : runOf(i) > 0;
  });
}

/** Whether each label names a 10-05 site on the scalp. */
export function areScalpSites(labels: readonly string[]): boolean[] {
  const contacts = areContacts(labels);
  return sitesOf(labels).map((site, i) => site !== undefined && !contacts[i]);
}

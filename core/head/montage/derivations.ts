import { areScalpSites } from "../../model/names/contacts.js";
import { bipolarPair, electrodeKey } from "../../model/names/labels.js";

/** In a double banana two chains end at O1. An end that more pairs share is their reference. */
const MOST_CHAINS = 2;

/**
 * The electrode whose position each row of a file of positions gives. Converters write a row for each channel, so a
 * row may be named as a derivation. "Fp1-A1", against a reference, is at Fp1. "Fp1-F7", in a chain, is at its first
 * end for some programs and half way for others, and so gives none. "Grid-A1" is no derivation, and keeps its name.
 */
export function electrodesOfRows(rows: readonly string[]): (string | undefined)[] {
  const pairs = rows.map(bipolarPair);
  const ends = [...new Set(pairs.flatMap((pair) => pair?.map(electrodeKey) ?? []))];
  const isSite = areScalpSites(ends);
  const [firsts, seconds] = [0, 1].map((end) => pairs.map((pair) => pair && electrodeKey(pair[end])));
  const singles = new Set(rows.map(electrodeKey));
  const shaftOf = (key: string): string | undefined => /^(.+?)\d+$/.exec(key)?.[1];
  return pairs.map((pair, row) => {
    if (!pair) return rows[row];
    const [first, second] = pair.map(electrodeKey);
    const [startsAtSite, endsAtSite] = [first, second].map((end) => isSite[ends.indexOf(end)]);
    const isLink = firsts.includes(second);
    const sharers = seconds.filter((other) => other === second).length;
    const isOnlyStart = firsts.indexOf(first) === firsts.lastIndexOf(first);
    const isAlongShaft = shaftOf(first) !== undefined && shaftOf(first) === shaftOf(second);
    if (isOnlyStart && sharers > (endsAtSite || isLink || isAlongShaft ? MOST_CHAINS : 1))
      return singles.has(first) ? undefined : pair[0];
    return (startsAtSite && endsAtSite) || isLink || seconds.includes(first) || isAlongShaft ? undefined : rows[row];
  });
}

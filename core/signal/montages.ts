import { addTo, type Rows } from "../math/rows.js";
import { areScalpSites } from "../model/names/contacts.js";
import { bareLabel, bipolarPair, matchLabels, referenceOf } from "../model/names/labels.js";

export const DISPLAY_MONTAGES = ["recorded", "average", "longitudinal", "transverse", "cz", "ears"] as const;

/** One trace on the screen: a channel, less the mean of some channels. */
export interface Derivation {
  readonly label: string;
  readonly plus: number;
  readonly minus: readonly number[];
}

/** In the order of the American Clinical Neurophysiology Society's guideline 3, left before right. */
const CHAINS = {
  longitudinal: [
    "Fp1 F7 T7 P7 O1",
    "Fp2 F8 T8 P8 O2",
    "Fp1 F3 C3 P3 O1",
    "Fp2 F4 C4 P4 O2",
    "Fz Cz Pz",
    "F9 T9 P9",
    "F10 T10 P10",
  ],
  transverse: ["F7 Fp1 Fp2 F8", "F7 F3 Fz F4 F8", "A1 T7 C3 Cz C4 T8 A2", "P7 P3 Pz P4 P8", "P7 O1 O2 P8"],
};

/** "EEG Fp1-REF" as "Fp1". */
export function shortLabel(label: string): string {
  return bareLabel(label).replace(/^EEG\s+(?=\D)/i, "");
}

/**
 * The traces of a montage that these channels can give, which may be none. Channels that are bipolar already, or
 * have different references, are shown only as recorded. `bad` ones are shown, but kept out of the average.
 */
export function displayMontage(
  montage: (typeof DISPLAY_MONTAGES)[number],
  names: readonly string[],
  bad: readonly string[] = [],
): Derivation[] {
  if (montage === "recorded") return names.map((label, plus) => ({ label, plus, minus: [] }));
  const seconds = new Set(names.map((name) => bipolarPair(name)?.[1] ?? ""));
  const common = new Set(areScalpSites(names).flatMap((isSite, i) => (isSite ? referenceOf(names[i]) : [])));
  if (seconds.size > 1 || common.size > 1) return [];
  const electrodes = names.map((name) => shortLabel(bipolarPair(name)?.[0] ?? name));
  const find = (...labels: string[]): number[] => matchLabels(labels, electrodes).filter((index) => index >= 0);
  const against = (label: string, minus: number[]): Derivation[] =>
    electrodes
      .map((name, plus) => ({ label: `${name}-${label}`, plus, minus }))
      .filter(({ plus }) => minus.length > 1 || (minus.length === 1 && minus[0] !== plus));
  if (montage === "cz") return against("Cz", find("Cz"));
  if (montage === "ears")
    return against("ears", [find("A1", "A2"), find("M1", "M2")].find((both) => both.length === 2) ?? []);
  if (montage === "average") {
    const good = [...names.keys()].filter((i) => !bad.includes(names[i]));
    return against("avg", good);
  }
  return CHAINS[montage].flatMap((chain) => {
    const links = find(...chain.split(" "));
    return links
      .slice(1)
      .map((to, i) => ({ label: `${electrodes[links[i]]}-${electrodes[to]}`, plus: links[i], minus: [to] }));
  });
}

export function applyMontage(derivations: readonly Derivation[], rows: Rows): Float64Array[] {
  const sums = new Map<readonly number[], Float64Array>();
  return derivations.map(({ plus, minus }) => {
    let sum = sums.get(minus);
    if (!sum) {
      sums.set(minus, (sum = new Float64Array(rows[plus].length)));
      for (const channel of minus) addTo(sum, rows[channel]);
    }
    const trace = rows[plus].slice();
    if (minus.length > 0) addTo(trace, sum, -1 / minus.length);
    return trace;
  });
}

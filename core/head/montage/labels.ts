/** Other names of one position: the older temporal names, and those of cap makers. */
const ALIASES = new Map(
  Object.entries({
    t3: "t7",
    t4: "t8",
    t5: "p7",
    t6: "p8",
    o9: "i1",
    o10: "i2",
    vref: "cz",
    vertexreference: "cz",
    e1001: "cz",
  }),
);

/** Geodesic nets number their reference, at the vertex, after their last channel. */
const NET_SIZES = [32, 64, 128, 256];

/** Without case, spacing, padding, a signal type in front or a common reference behind: "EEG Fp1-REF" is "fp1". */
function normalised(label: string): string {
  return label
    .slice(0, 200)
    .normalize("NFKC")
    .toLowerCase()
    .trim()
    .replace(/^(?:(?:s?eeg|ecog|pol)[\s_:.-]+|eeg)(?=.)/, "")
    .replace(/(?<=.)\s*[-_:\s]\s*(?:ref\d?|rf|le|ar|av[egr]?|average|car|g2|org|gnd)\.*$/, "")
    .replace(/[\s_.]/g, "")
    .replace(/^([a-z]*)0+(?=\d)/, "$1");
}

/** Equal for two labels of one electrode. A derivation such as "Fp1-F7" equals neither of its ends. */
export function electrodeKey(label: string): string {
  // Brainstorm writes both names of a temporal electrode: "T7/T3".
  const keys = normalised(label)
    .split("/")
    .map((key) => ALIASES.get(key) ?? key);
  return [...new Set(keys)].join("/");
}

/** The keys, with channel "E7" as "7", and the reference of a geodesic net as "cz". */
function netKeys(labels: readonly string[]): string[] {
  const keys = labels.map((label) => electrodeKey(label).replace(/^e(?=\d+$)/, ""));
  const numbers = labels.flatMap((label) => /^e(\d+)$/.exec(normalised(label))?.[1] ?? []).map(Number);
  const size = NET_SIZES.find((size) => numbers.length > size / 2 && numbers.every((number) => number <= size + 1));
  return keys.map((key) => (size && key === String(size + 1) && !keys.includes("cz") ? "cz" : key));
}

/** Whether a channel is the reference electrode itself, so that it is flat by design. `labels` are all the cap's. */
export function isReferenceLabel(label: string, labels: readonly string[] = []): boolean {
  if (/^(v?ref|vertexreference|e1001)$/.test(normalised(label))) return true;
  const isNet = labels.filter((other) => /^e\d+$/.test(normalised(other))).length > NET_SIZES[0] / 2;
  return isNet && netKeys(labels)[labels.indexOf(label)] === "cz";
}

/**
 * For each label, the index of its candidate, or -1. The same spelling goes before the same normalised label, and
 * that before an alias. A label that two candidates fit equally well stays unmatched.
 */
export function matchLabels(labels: readonly string[], candidates: readonly string[]): number[] {
  const matches = labels.map(() => -1);
  const undecided = new Set(labels.keys());
  const tiers: ((all: readonly string[]) => readonly string[])[] = [
    (all) => all,
    (all) => all.map(normalised),
    (all) => all.map(electrodeKey),
    netKeys,
  ];
  for (const keysOf of tiers) {
    // A channel "7" is not the electrode "E7" if the recording has an "E7" as well.
    const taken = new Set(keysOf === netKeys ? matches : []);
    const indices = new Map<string, number>();
    keysOf(candidates).forEach((key, index) => taken.has(index) || indices.set(key, indices.has(key) ? -1 : index));
    keysOf(labels).forEach((key, at) => {
      const index = indices.get(key);
      if (index !== undefined && undecided.delete(at)) matches[at] = index;
    });
  }
  return matches;
}

/** The two ends of a derivation such as "EEG Fp1-F7". A common reference is no end. */
export function bipolarPair(label: string): [string, string] | undefined {
  // Sleep recorders write "C3:A2".
  const dashed = label.replace(/[–−]|(?<=[\dz])\s*:(?=\s*[AM][12]\s*$)/gi, "-");
  if (!normalised(dashed).includes("-")) return undefined;
  // A repeated channel gets a running number: "T8-P8-1".
  const [first, second, ...rest] = dashed
    .replace(/^\s*(s?eeg|ecog|pol)-/i, "")
    .split("-")
    .map((end) => end.trim());
  const isPair = first && second && /^\d*$/.test(rest.join("-")) && /^\d+$/.test(first) === /^\d+$/.test(second);
  return isPair ? [first, second] : undefined;
}

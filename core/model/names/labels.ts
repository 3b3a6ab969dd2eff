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

/** Cyrillic keyboards have letters that look like those of the 10-20 system. */
const CYRILLIC = { from: "асемортх", to: "acemoptx" };
const COMMON_REFERENCE = /(?<=\S)[-_:\s]+(ref\d?|rf|le|ar|av[egr]?|average|car|g2|org|gnd)[.\s]*$/i;
const SITE_LIKE = String.raw`[acfimnopt]{1,3}(?:z|\d\d?h?)`;
/** Two sites make a derivation whatever stands between them: "Fp1_F7", "C3:A2", "C4M1". */
const TWO_SITES = new RegExp(String.raw`^\s*((?:eeg[\s_]*)?${SITE_LIKE})[\s_:/]*(${SITE_LIKE})\s*$`, "i");

function commonSuffix(label: string): RegExpExecArray | undefined {
  // "G1-G2" is a pair of a grid's contacts.
  return /(^|[^a-z])g\d+\W+g2\s*$/i.test(label) ? undefined : (COMMON_REFERENCE.exec(label.slice(0, 200)) ?? undefined);
}

/** "EEG Fp1-REF" as "EEG Fp1". */
export function bareLabel(label: string): string {
  return label.slice(0, commonSuffix(label)?.index);
}

/** The common reference that a label's suffix names. It is "" for the amplifier's own, named or not. */
export function referenceOf(label: string): string {
  const suffix = commonSuffix(label)?.[1].toLowerCase() ?? "";
  if (/^(a|car)/.test(suffix)) return "the average";
  if (suffix === "le") return "linked ears";
  return /^ref[2-9]$/.test(suffix) ? `reference ${suffix[3]}` : "";
}

/** Without case, spacing, padding, a signal type in front or a common reference behind: "EEG Fp1-REF" is "fp1". */
export function normalised(label: string): string {
  const plain = label
    .slice(0, 200)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\0\p{Cf}]/gu, "")
    .replace(/[а-я]/g, (letter) => CYRILLIC.to[CYRILLIC.from.indexOf(letter)] ?? letter)
    .replace(/[‐–−]/g, "-")
    .trim()
    .replace(/^(?:(?:s?eeg|ecog|pol)[\s_:.-]+|eeg)(?=.)/, "");
  return bareLabel(plain)
    .replace(/[\s_.]/g, "")
    .replace(/^([a-z]*)0+(?=\d)/, "$1");
}

function singleKey(label: string): string {
  // Brainstorm writes both names of a temporal electrode: "T7/T3".
  const keys = normalised(label)
    .split("/")
    .map((key) => ALIASES.get(key) ?? key);
  return [...new Set(keys)].join("/");
}

/** Equal for two labels of one electrode, or of one derivation. "Fp1-F7" equals neither of its ends. */
export function electrodeKey(label: string): string {
  return (bipolarPair(label) ?? [label]).map(singleKey).join("-");
}

/** MNE numbers the channels that repeat a label, from 0: "T3-0" and "T3-1" are both "T3". */
export function withoutRunningNumbers(labels: readonly string[]): string[] {
  const all = new Set(labels);
  return labels.map((label) => {
    const stem = label.replace(/-\d$/, "");
    return all.has(`${stem}-0`) && all.has(`${stem}-1`) ? stem : label;
  });
}

/** The keys, with channel "E7" as "7", and the reference of a geodesic net as "cz". */
function netKeys(labels: readonly string[]): string[] {
  const keys = withoutRunningNumbers(labels).map((label) => electrodeKey(label).replace(/^e(?=\d+$)/, ""));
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

/** The ways in which two labels may agree, the closest first. */
const TIERS: readonly ((labels: readonly string[]) => readonly string[])[] = [
  (labels) => labels,
  (labels) => labels.map((label) => `${normalised(label)} ${referenceOf(label)}`),
  (labels) => labels.map(normalised),
  (labels) => labels.map(electrodeKey),
  netKeys,
];

/**
 * For each label, the index of its candidate, or -1. The same spelling goes before the same normalised label, and
 * that before an alias. A label that two candidates fit equally well stays unmatched.
 */
export function matchLabels(labels: readonly string[], candidates: readonly string[]): number[] {
  const matches = labels.map(() => -1);
  const undecided = new Set(labels.keys());
  for (const keysOf of TIERS) {
    if (undecided.size === 0) break;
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

/** As `matchLabels`, for two lists of the same channels: one to one, and a label that both repeat in its order. */
export function pairLabels(labels: readonly string[], candidates: readonly string[]): number[] {
  const matches = labels.map(() => -1);
  for (const keysOf of TIERS) {
    const taken = new Set(matches);
    const free = new Map<string, number[]>();
    keysOf(candidates).forEach((key, index) => taken.has(index) || free.set(key, [...(free.get(key) ?? []), index]));
    keysOf(labels).forEach((key, at) => {
      if (matches[at] < 0) matches[at] = free.get(key)?.shift() ?? -1;
    });
  }
  return matches;
}

/** The indices of all the candidates that fit a label best. */
export function findLabel(label: string, candidates: readonly string[]): number[] {
  for (const keysOf of TIERS) {
    const [wanted] = keysOf([label]);
    const found = keysOf(candidates).flatMap((key, index) => (key === wanted ? index : []));
    if (found.length > 0) return found;
  }
  return [];
}

/** The candidate that a label would match but for look-alike characters ("01" for "O1") or a remark ("T3 new"). */
export function nearLabel(label: string, candidates: readonly string[]): string | undefined {
  const shape = (text: string): string =>
    singleKey(text.replace(/(?<![\d])0(?=[12z]\b)/gi, "o"))
      .replace(/[li]/g, "1")
      .replace(/(?<=\d)o/g, "0");
  const shapes = [label, ...label.split(/[^\p{L}\d]+/u)].map(shape);
  return candidates.find((candidate) => shapes.includes(shape(candidate)));
}

/** The two ends of a derivation such as "EEG Fp1-F7". A common reference is no end. */
export function bipolarPair(label: string): [string, string] | undefined {
  const sites = TWO_SITES.exec(label.slice(0, 200));
  if (sites) return singleKey(sites[1]) === singleKey(sites[2]) ? undefined : [sites[1], sites[2]];
  const dashed = label.replace(/[‐–−]|(?<=[\dz])\s*:(?=\s*[AM][12]\s*$)/gi, "-");
  if (!dashed.includes("-") || !normalised(dashed).includes("-")) return undefined;
  // A repeated channel gets a running number: "T8-P8-1".
  const [first, second, ...rest] = dashed
    .replace(/^\s*(s?eeg|ecog|pol)-/i, "")
    .split("-")
    .map((end) => end.trim());
  const isPair = first && second && /^\d*$/.test(rest.join("-")) && /^\d+$/.test(first) === /^\d+$/.test(second);
  return isPair ? [first, second] : undefined;
}

/** The labels of the electrodes that these channels name, each once. */
export function electrodeLabels(channels: readonly string[]): string[] {
  const labels = withoutRunningNumbers(channels).flatMap((label) => bipolarPair(label) ?? [label]);
  const keys = labels.map(electrodeKey);
  return labels.filter((_, i) => keys.indexOf(keys[i]) === i);
}

import type { Mark } from "./recording.js";

/** How EEGLAB, MNE and BrainVision mark a place where two pieces were joined. */
export function isBoundary(label: string): boolean {
  return /^\s*((bad|edge)[ _]?)?boundary\s*$|^\s*new segment/i.test(label);
}

export const isArtefact = (label: string): boolean => /^\s*bad/i.test(label) && !isBoundary(label);

/** Equal for two spellings of one label. Case, spacing and invisible characters do not matter. */
export function labelKey(label: string): string {
  return label
    .normalize("NFC")
    .replace(/\p{Cf}/gu, "")
    .trim()
    .replace(/\s+/g, " ")
    .toLowerCase();
}

/** EDF+ writes a mark on a channel as "spike@@T3", and one on two channels as two marks. This makes them one "spike". */
export function withChannelsApart(marks: readonly Mark[]): Mark[] {
  const parts = marks.map(({ label }) => /^(.+?)@@(.+)$/.exec(label));
  const keys = marks.map(({ time, duration, label }, i) => `${time} ${duration} ${labelKey(parts[i]?.[1] ?? label)}`);
  const channels = new Map<string, string[]>();
  parts.forEach((part, i) => part && channels.set(keys[i], [...(channels.get(keys[i]) ?? []), part[2].trim()]));
  const seen = new Set<string>();
  return marks.flatMap((mark, i) => {
    if (!channels.has(keys[i])) return mark;
    if (seen.has(keys[i])) return [];
    seen.add(keys[i]);
    return { ...mark, label: parts[i]?.[1].trim() ?? mark.label, channels: channels.get(keys[i]) };
  });
}

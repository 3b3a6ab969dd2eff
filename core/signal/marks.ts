import { InputError } from "../errors.js";
import { listed } from "../words.js";
import type { Mark } from "./recording.js";

/** How EEGLAB, MNE and BrainVision mark a place where two pieces were joined. */
export function isBoundary(label: string): boolean {
  return /^\s*((bad|edge)[ _]?)?boundary\s*$|^\s*new segment/i.test(label);
}

export const isArtefact = (label: string): boolean => /^\s*bad/i.test(label) && !isBoundary(label);
const plain = (label: string): string => label.normalize("NFC").trim().replace(/\s+/g, " ").toLowerCase();

/** The times of the marks with a label, in order. Case and spacing do not matter. */
export function markTimes(marks: readonly Mark[], label: string, file: string): number[] {
  const times = marks.filter((mark) => plain(mark.label) === plain(label)).map((mark) => mark.time);
  if (times.length > 0) return times.sort((a, b) => a - b);
  const counts = new Map<string, number>();
  for (const mark of marks) if (!isBoundary(mark.label)) counts.set(mark.label, (counts.get(mark.label) ?? 0) + 1);
  const known = [...counts].sort((a, b) => b[1] - a[1]).map(([name, count]) => `"${name}" (${count})`);
  throw new InputError({
    file,
    cause: `No mark is labelled "${label}". ${known.length > 0 ? `The labels are ${listed(known)}.` : "There are no marks."}`,
    remedy: "Name one of the labels, give a table of marks (--marks), or localise one instant (--time).",
  });
}

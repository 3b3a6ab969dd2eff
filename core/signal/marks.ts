import { distance } from "fastest-levenshtein";
import { advise, by } from "../advice.js";
import { InputError } from "../errors.js";
import { isBoundary, labelKey } from "../model/marks.js";
import type { Mark } from "../model/recording.js";
import { warnWith, type Task } from "../task.js";
import { listed } from "../words.js";

/** "spike@@T3" asks for the spikes on T3 alone. */
export function hasLabel({ label, channels = [] }: Mark, wanted: string): boolean {
  return [label, ...channels.map((channel) => `${label}@@${channel}`)].some(
    (own) => labelKey(own) === labelKey(wanted),
  );
}

/** Whether a label is the wanted one with more words ("spike?", "spike T3"), other spacing, a plural or a slip. */
function isNear(label: string, wanted: string): boolean {
  const [own, words] = [label, wanted].map((text) => labelKey(text).match(/\p{L}+|\d+(?:\.\d+)?/gu) ?? []);
  const singular = (list: readonly string[]): string =>
    ` ${list.map((word) => word.replace(/(?<=..)s$/, "")).join(" ")} `;
  const [a, b] = [own, words].map((list) => list.join(""));
  const isWord = /\p{L}/u.test(b);
  if (a === b || (isWord && singular(own).includes(singular(words)))) return b !== "";
  // "spike L" and "spike R", or "S 11" and "S 12", differ by one character and are meant to.
  const changed = words.length === own.length ? words.filter((word, i) => word !== own[i]) : [];
  if (changed.length !== 1 || !/^\p{L}{4,}$/u.test(changed[0])) return false;
  return distance(a, b) <= (a.split("").sort().join() === b.split("").sort().join() ? 2 : 1);
}

/** Each label with its count, the most frequent first. */
function countedLabels(marks: readonly Mark[]): string[] {
  const counts = new Map<string, number>();
  for (const { label } of marks) if (!isBoundary(label)) counts.set(label, (counts.get(label) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]).map(([name, count]) => `"${name}" (${count})`);
}

/** Names the marks that are not averaged although their labels nearly match, since they may be meant or not. */
export function warnOfNearLabels(marks: readonly Mark[], labels: readonly string[], file: string, task: Task): void {
  const others = marks.filter((mark) => !labels.some((label) => hasLabel(mark, label)));
  for (const label of labels.filter((one) => marks.some((mark) => hasLabel(mark, one)))) {
    const near = countedLabels(others.filter((mark) => isNear(mark.label, label)));
    if (near.length > 0)
      warnWith(
        task,
        `${file}: Marks with labels like "${label}" are not averaged: ${listed(near)}.`,
        advise`If they are the same events, give them that label. Each label that you choose${by("analysis.events")} is a type of its own.`,
      );
  }
}

/** The times of the marks with a label, in order. */
export function markTimes(marks: readonly Mark[], label: string, file: string): number[] {
  const times = marks.filter((mark) => hasLabel(mark, label)).map((mark) => mark.time);
  if (times.length > 0) return times.sort((a, b) => a - b);
  const known = countedLabels(marks);
  const near = marks.find((mark) => isNear(mark.label, label));
  const hint = near ? `Did you mean "${near.label}"? ` : "";
  throw new InputError({
    file,
    cause: `No mark is labelled "${label}". ${known.length > 0 ? `The labels are ${listed(known)}.` : "There are no marks."}`,
    ...advise`${hint}Choose one of the labels${by("analysis.events")}, give a table of marks${by("analysis.marks")}, or localise one instant${by("analysis.time")}.`,
  });
}

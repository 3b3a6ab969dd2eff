import { alignedColumns } from "../words.js";
import type { Description } from "./description.js";

const MAX_ROWS = 12;
/** Every channel and electrode is listed, since their names are what people look for. */
const LISTED_IN_FULL = ["channels", "electrodes", "names", "conditions"];
const UNITS: readonly [suffix: string, unit: string][] = [
  ["Hz", "Hz"],
  ["Mm", "mm"],
  ["Microvolts", "µV"],
];

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** "rateHz" as "rate (Hz)". */
function heading(key: string): string {
  const [suffix, unit] = UNITS.find(([ending]) => key.endsWith(ending)) ?? ["", undefined];
  const words = key.slice(0, key.length - suffix.length).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return `${words.replace(/^eeg\b/, "EEG")}${unit ? ` (${unit})` : ""}`;
}

function shownNumber(value: number): string {
  if (value !== 0 && Math.abs(value) < 1e-3) return value.toExponential(3);
  return String(Number(Math.abs(value) >= 1 ? value.toFixed(3) : value.toPrecision(4)));
}

function shown(value: unknown): string {
  if (typeof value === "number") return shownNumber(value);
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value))
    return value.map((item) => (Array.isArray(item) ? `(${shown(item)})` : shown(item))).join(", ");
  if (isRecord(value)) {
    const facts = Object.entries(value).filter(([, fact]) => fact !== undefined);
    return facts
      .map(([key, fact]) => `${key} ${Array.isArray(fact) || isRecord(fact) ? `(${shown(fact)})` : shown(fact)}`)
      .join("; ");
  }
  return value === undefined || value === null ? "" : String(value);
}

function table(key: string, items: readonly Record<string, unknown>[]): string[] {
  const listed = LISTED_IN_FULL.includes(key) ? items : items.slice(0, MAX_ROWS);
  const columns = [...new Set(listed.flatMap((item) => Object.keys(item).filter((name) => item[name] !== undefined)))];
  const rows = [columns.map(heading), ...listed.map((item) => columns.map((name) => shown(item[name])))];
  const more = items.length > listed.length ? [`  … and ${items.length - listed.length} more, which --json lists`] : [];
  return ["", `${heading(key)} (${items.length})`, alignedColumns(rows).replace(/^/gm, "  "), ...more];
}

/** For people: the single facts first, then a table for each list. */
export function descriptionAsText(description: Description): string {
  const facts: string[][] = [];
  const tables: string[] = [];
  for (const [key, value] of Object.entries(description)) {
    if (Array.isArray(value) && value.every(isRecord)) tables.push(...(value.length > 0 ? table(key, value) : []));
    else if (Array.isArray(value) && value.length > MAX_ROWS && !LISTED_IN_FULL.includes(key))
      facts.push([heading(key), `${shown(value.slice(0, 3))}, … (${value.length} in all)`]);
    else if (value !== undefined) facts.push([heading(key), shown(value)]);
  }
  return [alignedColumns(facts), ...tables].join("\n");
}

import type { Mark } from "../../../model/recording.js";
import type { Task } from "../../../task.js";
import { excerpt } from "../../../words.js";
import { fieldsOf, type IniFile } from "../../text/ini.js";
import { parseNumber } from "../../text/number.js";

const MAX_WARNINGS = 5;

export interface Marker {
  readonly type: string;
  readonly description: string;
  /** Zero-based; the file counts from 1. */
  readonly sample: number;
  readonly length: number;
}

/** An odd line costs a warning and its own marker, not the import. */
export function readMarkers(ini: IniFile, task: Task): Marker[] {
  const entries = ini.entries("Marker Infos");
  if (!entries) task.warn(`${ini.path}: It has no section [Marker Infos], so no marks are read.`);
  let odd = 0;
  const markers = (entries ?? []).flatMap((entry) => {
    const [type, description = "", position = "", size = ""] = fieldsOf(entry);
    const [sample, length] = [parseNumber(position) - 1, size === "" ? 1 : parseNumber(size)];
    if (/^mk\d+$/.test(entry.key) && sample >= 0 && length >= 0) return { type, description, sample, length };
    if (++odd <= MAX_WARNINGS)
      task.warn(
        `${ini.path}: Line ${entry.line}, ${excerpt(entry.value)}, is not a marker with a position, and is left out.`,
      );
    return [];
  });
  if (odd > MAX_WARNINGS) task.warn(`${ini.path}: ${odd - MAX_WARNINGS} more such lines are left out.`);
  return markers;
}

/** A mark's label is its description. The type goes before it only where two types would otherwise share a label. */
export function markersAsMarks(markers: readonly Marker[], rateHz: number): Mark[] {
  const typesOf = new Map<string, Set<string>>();
  for (const { type, description } of markers) typesOf.getOrInsert(description, new Set()).add(type);
  return markers.map(({ type, description, sample, length }) => {
    const isShared = typesOf.get(description)?.size !== 1;
    const isTypeAlone = description === "" || /^bad interval$/i.test(type);
    const label = isTypeAlone ? type : isShared ? `${type}/${description}` : description;
    return { time: sample / rateHz, duration: length / rateHz, label };
  });
}

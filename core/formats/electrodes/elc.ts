import { pointAt } from "../../geometry/vector.js";
import { damaged } from "../messages.js";
import { TextReader } from "../text/reader.js";
import { statedUnit } from "../text/table-points.js";
import { gather, type ElectrodeEntry, type ElectrodeFile } from "./electrode-file.js";
import { areUnknown } from "./rows.js";

const KEYWORD = /^(Number\w+|Unit\w+|Type\w+|ReferenceLabel|Positions(2D)?|Labels|Polygons|HeadShapePoints)\b/i;

/** ASA and ANT Neuro. The names follow the positions as "Labels", or stand before each, with a colon. */
export function readElc(text: string, path: string): ElectrodeFile {
  const reader = new TextReader(text, path);
  const headers = new Map<string, string>();
  const points: ElectrodeEntry[] = [];
  const labelLines: string[] = [];
  let section = "";
  while (reader.peek() !== undefined) {
    const line = (reader.word() + reader.rest()).trim();
    const keyword = KEYWORD.exec(line)?.[0];
    if (keyword) {
      headers.set((section = keyword.toLowerCase()), line.slice(keyword.length).replace("=", "").trim());
    } else if (section === "labels") {
      labelLines.push(line);
    } else if (section === "positions" || section === "headshapepoints") {
      const colon = line.lastIndexOf(":");
      const words = line
        .slice(colon + 1)
        .trim()
        .split(/\s+/);
      if (words.length !== 3) throw reader.fail(`there are ${words.length} numbers, not 3.`);
      const numbers = areUnknown(words) ? undefined : words.map((word) => reader.number(word));
      points.push({
        name: line.slice(0, Math.max(0, colon)).trim(),
        position: numbers && pointAt(numbers, 0),
        role: section === "positions" ? undefined : "shape",
      });
    }
  }
  const electrodes = points.filter(({ role }) => !role);
  const announced = Number(headers.get("numberpositions") ?? electrodes.length);
  if (announced !== electrodes.length) {
    throw damaged(path, `${announced} positions are announced, but ${electrodes.length} follow.`);
  }
  // Labels may hold spaces where they have a line each, or tabs between them.
  const labels =
    [/\n/, /\t+/, /\s+/]
      .map((gap) => labelLines.flatMap((line) => line.split(gap).map((label) => label.trim())))
      .find((words) => words.length === electrodes.length) ?? electrodes.map(({ name }) => name);
  if (labels.includes("")) throw damaged(path, `The labels do not match the ${electrodes.length} positions.`);
  const named = electrodes.map((point, at) => ({ ...point, name: point.name || labels[at] }));
  const unit = statedUnit([headers.get("unitposition")], path);
  return gather(path, [...named, ...points.filter(({ role }) => role)], { unit });
}

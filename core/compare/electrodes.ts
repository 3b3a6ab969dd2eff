import { InputError } from "../errors.js";
import { matchLabels } from "../head/montage/labels.js";
import { counted, listed } from "../words.js";
import type { Task } from "../task.js";

export interface Named {
  /** For messages. */
  readonly label: string;
  readonly names: readonly string[];
}

/** With fewer, a source's three columns span most of what the electrodes can show, wherever it is. */
const FEW = 8;

/** The row in each of every electrode that both have, in the reference's order. */
export function commonElectrodes(reference: Named, other: Named, task: Task): [number, number][] {
  const forth = matchLabels(reference.names, other.names);
  const back = matchLabels(other.names, reference.names);
  const rows = forth.flatMap((match, row): [number, number][] => (back[match] === row ? [[row, match]] : []));
  if (rows.length < 2)
    throw new InputError({
      file: other.label,
      cause: `Its electrodes (${listed(other.names, 3)}) have ${counted(rows.length, "name")} in common with those of ${reference.label} (${listed(reference.names, 3)}).`,
      remedy: "Electrodes are matched by name, so give both the same names.",
    });
  const alone = [reference, other].flatMap(({ label, names }, side) => {
    const taken = new Set(rows.map((pair) => pair[side]));
    const left = names.filter((_, row) => !taken.has(row));
    return left.length > 0 ? `Only ${label} has ${listed(left, 10)}.` : [];
  });
  if (alone.length > 0)
    task.warn(`${alone.join(" ")} The other ${rows.length} are compared, on their own average reference.`);
  if (rows.length < FEW)
    task.warn(`${other.label}: With ${counted(rows.length, "electrode")}, the shift in localisation says little.`);
  return rows;
}

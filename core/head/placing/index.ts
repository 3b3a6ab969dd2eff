import { attempt, refusal, refuse, type Problem } from "../../errors.js";
import { pointAt } from "../../geometry/vector.js";
import type { Head } from "../../model/head.js";
import type { Model } from "../../model/model.js";
import type { Task } from "../../task.js";
import { inMm, placeInMm } from "../../units.js";
import { counted } from "../../words.js";
import { SAME_POINT } from "../limits.js";
import { locatorOf } from "../locate.js";
import { placeElectrodes, type ElectrodePositions } from "./electrodes.js";
import { placeSources, type SourcePositions } from "./sources.js";

/** Nearer than this to a contact, in metres, neither a point dipole nor a point electrode is a fair model. */
const NEAR_CONTACT = 1e-3;

/** A source on an implanted contact would give it an infinite potential. */
export function checkContacts({ head, electrodes, sources }: Model, file: string, task: Task): void {
  const { positions } = sources;
  const near = new Set<number>();
  for (const { name, position, implanted } of electrodes) {
    const [x, y, z] = position;
    for (let at = 0; implanted && at < positions.length; at += 3) {
      const squared = (positions[at] - x) ** 2 + (positions[at + 1] - y) ** 2 + (positions[at + 2] - z) ** 2;
      if (squared > NEAR_CONTACT ** 2) continue;
      near.add(at / 3);
      if (Math.sqrt(squared) > SAME_POINT * locatorOf(head).size) continue;
      const cause = `Source ${at / 3} (counting from 0) lies on the electrode ${name}, at ${placeInMm(pointAt(positions, at / 3))}, where its potential is infinite.`;
      refuse([{ file, cause, remedy: "Move or remove the source.", position }]);
    }
  }
  if (near.size === 0) return;
  task.warn(
    `${file}: ${counted(near.size, "source is", "sources are")} within ${inMm(NEAR_CONTACT)} of an implanted electrode. ` +
      "Contacts are modelled as points, so their gain for these sources is too large.",
  );
}

/** Places electrodes and sources, given in metres in the head's frame, and checks them. */
export function makeModel(head: Head, given: ElectrodePositions, space: SourcePositions, task: Task): Model {
  const problems: Problem[] = [];
  const electrodes = attempt(problems, () => placeElectrodes(head, given, task));
  const sources = attempt(problems, () => placeSources(head, space, task));
  if (!electrodes || !sources) throw refusal(problems);
  const model = { head, electrodes, sources, toNeuromag: given.toNeuromag };
  checkContacts(model, space.file ?? "sources", task);
  return model;
}

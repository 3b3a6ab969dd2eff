// A second solution of the head, from which the 95 % region learns what a wrong skull would do.
import { pickPoints } from "../geometry/bounds.js";
import { skullTissues } from "../head/roles.js";
import type { OtherSkull } from "../inverse/uncertainty/skull-effect.js";
import { evenSample } from "../math/sampling.js";
import { multiplied } from "../model/conductivity.js";
import type { Solve } from "../model/leadfield.js";
import type { Model } from "../model/model.js";
import { sourceCount } from "../model/sources.js";
import { quietTask, type Task } from "../task.js";

const RATIO = 2;
const MOST_SOURCES = 4000;

/** Undefined for a head without a skull. It does not depend on the recording, so it is cached as the leadfield is. */
export async function solveOtherSkull(model: Model, solve: Solve, task: Task): Promise<OtherSkull | undefined> {
  const skull = skullTissues(model.head);
  if (skull.length === 0) return undefined;
  const tissues = model.head.tissues.map((tissue, t) =>
    skull.includes(t) ? { ...tissue, conductivity: multiplied(tissue.conductivity, RATIO) } : tissue,
  );
  const chosen = evenSample(sourceCount(model), MOST_SOURCES);
  const sources = {
    positions: pickPoints(model.sources.positions, chosen),
    tissues: Int32Array.from(chosen, (source) => model.sources.tissues[source]),
    clearances: pickPoints(model.sources.clearances, chosen, 1),
    expectedErrors: pickPoints(model.sources.expectedErrors, chosen, 1),
  };
  const again: Task = {
    ...quietTask,
    signal: task.signal,
    progress: (stage, fraction) => task.progress(`${stage} (another skull)`, fraction),
  };
  return {
    ratio: RATIO,
    chosen,
    leadfield: await solve({ ...model, head: { ...model.head, tissues }, sources }, again),
  };
}

// From models to their leadfields, by any forward method. This runs on the thread that leads the team, and blocks it.
import { sensorsOf, type Model } from "../model/model.js";
import { referenceByType } from "../model/reference.js";
import { sourceCount } from "../model/sources.js";
import type { Routines } from "../parallel/thread.js";
import type { Task } from "../task.js";
import { boundaryElements } from "./bem/index.js";
import type { ForwardContext, ForwardMethod } from "./method.js";
import { FINEST_TOLERANCE } from "./options.js";
import { sphereSeries } from "./spheres/index.js";
import { Stages } from "./stages.js";

export const FORWARD_METHODS = {
  bem: boundaryElements,
  spheres: sphereSeries,
} as const satisfies Record<string, ForwardMethod>;

export type ForwardMethodName = keyof typeof FORWARD_METHODS;

export const FORWARD_ROUTINES: Routines = Object.fromEntries(
  Object.values(FORWARD_METHODS).flatMap(({ routines }) => Object.entries(routines)),
);

/** What a method says of its run, and the seconds of each stage. */
export type StatsOf<Name extends ForwardMethodName> = ReturnType<(typeof FORWARD_METHODS)[Name]["solve"]>["stats"] & {
  readonly seconds: Readonly<Record<string, number>>;
};

export interface ComputedGain<Stats = object> {
  /** Doubles. Unlike an array over it, a buffer passes between threads at any size. */
  readonly gain: ArrayBufferLike;
  readonly stats: Stats;
}

function requireFinite(gain: Float64Array, sourceCount: number): Float64Array {
  for (let i = 0; i < gain.length; i++) {
    if (!Number.isFinite(gain[i]))
      throw new Error(`The leadfield of source ${(Math.floor(i / 3) % sourceCount) + 1} is not finite.`);
  }
  return gain;
}

export function computeGains(
  name: ForwardMethodName,
  models: readonly Model[],
  resources: Omit<ForwardContext, "stages">,
  task: Task,
): ComputedGain[] {
  if (resources.settings.tolerance < FINEST_TOLERANCE)
    task.warn(`The solvers work in single precision, so the tolerance is ${FINEST_TOLERANCE}.`);
  const method: ForwardMethod = FORWARD_METHODS[name];
  const sweep = method.sweep?.(models);
  const results = new Array<ComputedGain>(models.length);
  (sweep?.order ?? [...models.keys()]).forEach((index, done) => {
    const model = models[index];
    const prefix = models.length > 1 ? `Run ${done + 1} of ${models.length}: ` : "";
    const stages = new Stages({ ...task, progress: (stage, fraction) => task.progress(prefix + stage, fraction) });
    const context = { ...resources, stages };
    const fields = sweep ? sweep.solve(index, context) : method.solve(model, context);
    resources.thread.collectGarbage();
    const gain = stages.run("sources", (progress) => {
      const gradients = requireFinite(fields.gradientAt(model.sources, progress), sourceCount(model));
      return referenceByType(gradients, sensorsOf(model));
    });
    results[index] = { gain: gain.buffer, stats: { ...fields.stats, seconds: stages.seconds } };
  });
  return results;
}

// From models to their leadfields. This runs on the thread that leads the team, and blocks it.
import type { Model } from "../head/model.js";
import { collectGarbage } from "../parallel/team.js";
import type { Task } from "../task.js";
import { gainFrom } from "./gain.js";
import { FINEST_TOLERANCE, type Method } from "./options.js";
import type { Machine } from "./plan.js";
import { rememberSolution, solveRun, startRun, type RunStats, type Store } from "./run.js";
import { placesAlongSweep, Sweep, sweepOrder } from "./sweep.js";

export type { RunStats };

export interface ComputedGain {
  /** Doubles. Unlike an array over it, a buffer passes between threads at any size. */
  readonly gain: ArrayBufferLike;
  readonly stats: RunStats;
}

/** Models that differ only along one line of conductivities share their work. */
export function computeGains(
  models: readonly Model[],
  method: Required<Method>,
  task: Task,
  machine: Machine,
  store?: Store,
): ComputedGain[] {
  if (method.tolerance < FINEST_TOLERANCE)
    task.warn(`The solvers work in single precision, so the tolerance is ${FINEST_TOLERANCE}.`);
  const places = placesAlongSweep(models);
  const sweep = new Sweep();
  const results = new Array<ComputedGain>(models.length);
  (places ? sweepOrder(models, places) : [...models.keys()]).forEach((index, done) => {
    const prefix = models.length > 1 ? `Run ${done + 1} of ${models.length}: ` : "";
    const run = startRun(
      models[index],
      method,
      { ...task, progress: (stage, fraction) => task.progress(prefix + stage, fraction) },
      machine,
      store,
    );
    const { x, ...solution } = places
      ? sweep.solve(run, places[index])
      : rememberSolution(run, () => solveRun(run).solution);
    collectGarbage();
    const gain = run.stages.run("sources", (progress) => gainFrom(run.model, run.problem.discretization, x, progress));
    results[index] = {
      gain: gain.buffer,
      stats: { unknowns: x.rows, formulation: method.formulation, ...solution, seconds: run.stages.seconds },
    };
  });
  return results;
}

// From models to their leadfields. This runs on the thread that leads the team, and blocks it.
import type { Model } from "../model/model.js";
import { collectGarbage } from "../parallel/team.js";
import type { Task } from "../task.js";
import { gainFrom } from "./bem/gain.js";
import type { Machine } from "./bem/solve/plan.js";
import { rememberSolution, solveRun, startRun, type RunStats, type Store } from "./bem/solve/run.js";
import { placesAlongSweep, Sweep, sweepOrder } from "./bem/solve/sweep.js";
import { FINEST_TOLERANCE, type ForwardSettings } from "./options.js";

export type { RunStats };

export interface ComputedGain {
  /** Doubles. Unlike an array over it, a buffer passes between threads at any size. */
  readonly gain: ArrayBufferLike;
  readonly stats: RunStats;
}

/** Models that differ only along one line of conductivities share their work. */
export function computeGains(
  models: readonly Model[],
  settings: Required<ForwardSettings>,
  task: Task,
  machine: Machine,
  store?: Store,
): ComputedGain[] {
  if (settings.tolerance < FINEST_TOLERANCE)
    task.warn(`The solvers work in single precision, so the tolerance is ${FINEST_TOLERANCE}.`);
  const places = placesAlongSweep(models);
  const sweep = new Sweep();
  const results = new Array<ComputedGain>(models.length);
  (places ? sweepOrder(models, places) : [...models.keys()]).forEach((index, done) => {
    const prefix = models.length > 1 ? `Run ${done + 1} of ${models.length}: ` : "";
    const run = startRun(
      models[index],
      settings,
      { ...task, progress: (stage, fraction) => task.progress(prefix + stage, fraction) },
      machine,
      store,
    );
    const { x, ...solution } = places
      ? sweep.solve(run, places[index])
      : rememberSolution(run, () => solveRun(run).solution);
    collectGarbage();
    const gain = run.stages.run("sources", (progress) =>
      gainFrom(run.model, run.equations.discretization, x, progress),
    );
    results[index] = {
      gain: gain.buffer,
      stats: { unknowns: x.rows, formulation: settings.formulation, ...solution, seconds: run.stages.seconds },
    };
  });
  return results;
}

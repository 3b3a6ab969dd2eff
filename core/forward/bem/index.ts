// The boundary-element method: a formulation describes the equations, and a solver solves them.
import { sensorsOf } from "../../model/model.js";
import type { Fields, ForwardMethod } from "../method.js";
import { gradientsAt } from "./gain.js";
import { BEM_ROUTINES } from "./routines.js";
import {
  predictRun,
  rememberSolution,
  solveRun,
  startRun,
  type Run,
  type RunStats,
  type Solution,
} from "./solve/run.js";
import { ConductivitySweep, placesAlongSweep, sweepOrder } from "./solve/sweep.js";

function fieldsOf(
  { thread, model, settings, equations }: Run,
  { x, ...solved }: Solution,
): Fields & { stats: Omit<RunStats, "seconds"> } {
  return {
    stats: { unknowns: x.rows, formulation: settings.formulation, ...solved },
    gradientAt: (sources, progress) =>
      gradientsAt(thread, equations.discretization, sensorsOf(model), x, sources, progress),
  };
}

export const boundaryElements = {
  routines: BEM_ROUTINES,
  predict: predictRun,
  solve(model, context) {
    const run = startRun(model, context);
    return fieldsOf(
      run,
      rememberSolution(run, () => solveRun(run).solution),
    );
  },
  sweep(models) {
    const places = placesAlongSweep(models);
    if (!places) return undefined;
    const sweep = new ConductivitySweep();
    return {
      order: sweepOrder(models, places),
      solve(index, context) {
        const run = startRun(models[index], context);
        return fieldsOf(run, sweep.solve(run, places[index]));
      },
    };
  },
} satisfies ForwardMethod;

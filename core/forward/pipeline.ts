// From a model to its leadfield. This runs on the thread that leads the team, and blocks it.
import { rightHandSides } from "../bem/loads.js";
import type { Model } from "../head/model.js";
import { scaleColumns } from "../linalg/cholesky.js";
import { transposed } from "../linalg/matrix.js";
import { collectGarbage } from "../parallel/team.js";
import type { Task } from "../task.js";
import { checkSourceTissues, gainFrom } from "./gain.js";
import { schemeOf, type FormulationName, type Method, type SolverName } from "./options.js";
import { prepare, solve, storedBytes } from "./solvers.js";
import { Stages } from "./stages.js";

export interface RunStats {
  readonly unknowns: number;
  readonly formulation: FormulationName;
  readonly solver: SolverName;
  /** A direct solver's factors, or an iterative one's matrices. */
  readonly storedBytes: number;
  /** The most that any right-hand side took. */
  readonly iterations: number | null;
  readonly seconds: Readonly<Record<string, number>>;
}

export function computeGain(
  model: Model,
  method: Required<Method>,
  task: Task,
): { gain: Float64Array; stats: RunStats } {
  const stages = new Stages(task);
  const { head, electrodes } = model;
  const { discretize, quadrature } = schemeOf(method);
  const discretization = stages.run("discretization", () => discretize(head, quadrature));
  const { system } = discretization;
  const loads = electrodes.map(discretization.load);
  checkSourceTissues(model, discretization);
  const solver = method.solver === "auto" ? (system.shape.size < 8000 ? "dense" : "hodlr") : method.solver;
  const solution = (() => {
    const prepared = prepare(solver, { head, discretization, quadrature, tolerance: method.tolerance }, stages);
    const { scale } = prepared.matrix.data;
    const { x, iterations } = stages.run("solve", (progress) =>
      solve(prepared, rightHandSides(system, loads, scale), method.tolerance, progress),
    );
    scaleColumns(transposed(x), scale);
    if ("compressed" in prepared && (globalThis as any).process.env.TRACE)
      (globalThis as any).process._rawDebug(
        "H MB",
        prepared.compressed.chunks.reduce((s, c) => s + c.values.byteLength / 1e6, 0),
        "blocks",
        prepared.compressed.chunks.reduce((s, c) => s + c.blocks.length / 5, 0),
      );
    return { x, iterations, storedBytes: storedBytes(prepared) };
  })();
  collectGarbage();
  const gain = stages.run("sources", (progress) => gainFrom(model, discretization, solution.x, progress));
  const { iterations, storedBytes: bytes } = solution;
  return {
    gain,
    stats: {
      unknowns: system.shape.size,
      formulation: method.formulation,
      solver,
      storedBytes: bytes,
      iterations,
      seconds: stages.seconds,
    },
  };
}

// From a model to its leadfield. This runs on the thread that leads the team, and blocks it.
import type { Discretization } from "../bem/formulation.js";
import { rightHandSides } from "../bem/loads.js";
import { InputError } from "../errors.js";
import type { Model } from "../head/model.js";
import { scaleColumns } from "../linalg/cholesky.js";
import { transposed, type Matrix } from "../linalg/matrix.js";
import { sampledBackwardError } from "../linalg/residual.js";
import { collectGarbage } from "../parallel/team.js";
import type { Task } from "../task.js";
import { checkSourceTissues, gainFrom } from "./gain.js";
import { FINEST_TOLERANCE, schemeOf, type FormulationName, type Method, type SolverName } from "./options.js";
import { describePrediction, planSolvers, type Machine, type Prediction } from "./plan.js";
import { prepare, solve, storedBytes, type Prepared, type Problem } from "./solvers.js";
import { Stages } from "./stages.js";

export interface RunStats {
  readonly unknowns: number;
  readonly formulation: FormulationName;
  readonly solver: SolverName;
  /** A direct solver's factors, or an iterative one's matrices. */
  readonly storedBytes: number;
  /** The most that any right-hand side took. For HODLR, these are steps of refinement. */
  readonly iterations: number | null;
  /** What came from the cache. */
  readonly reused: "nothing" | "factors" | "solution";
  /** By stage. */
  readonly seconds: Readonly<Record<string, number>>;
}

/** Keeps plain data under a key that is plain data too. It may forget anything at any time, and never fails. */
export interface Store {
  get(key: unknown): unknown;
  put(key: unknown, value: unknown): void;
}

/** Raise this with any change to the integrals, or to what the solvers keep, so that older cache entries go unused. */
const NUMERICS_REVISION = 1;

/** A sound solution's backward error is below a hundredth of the tolerance. */
const SUSPECT_SHARE = 0.2;

interface Solution extends Pick<RunStats, "solver" | "storedBytes" | "iterations" | "reused"> {
  /** One column for each electrode, in volts and amperes. */
  readonly x: Matrix;
}

interface Run {
  readonly model: Model;
  readonly method: Required<Method>;
  readonly problem: Problem;
  readonly stages: Stages;
  readonly store?: Store;
}

/** Makes the equations, and runs every check that needs no integral. */
function setUp(model: Model, method: Required<Method>): Discretization {
  const { discretize, quadrature } = schemeOf(method);
  const discretization = discretize(model.head, quadrature);
  model.electrodes.forEach(discretization.load);
  checkSourceTissues(model, discretization);
  return discretization;
}

export function predictRun(model: Model, method: Required<Method>, machine: Machine): Prediction {
  return planSolvers(model, setUp(model, method), method, machine)[0];
}

/** All that the factors depend on. The dense solver has no use for the tolerance. */
function factorsKey({ method, problem }: Run): unknown {
  const tolerance = method.solver === "dense" ? 0 : problem.tolerance;
  return [NUMERICS_REVISION, problem.discretization.system, problem.quadrature, method.solver, tolerance];
}

function solveWith(prepared: Prepared, { model, problem, stages }: Run): Omit<Solution, "reused"> {
  const { matrix, solver } = prepared;
  const { system, load } = problem.discretization;
  return stages.run("solve", (progress) => {
    const b = rightHandSides(system, model.electrodes.map(load), matrix.data.scale);
    const { x, iterations } = solve(prepared, b, problem.tolerance, progress);
    const error = sampledBackwardError(matrix, x, b);
    if ((globalThis as any).process.env.TRACE)
      (globalThis as any).process._rawDebug(
        "backward",
        error,
        "compressed" in prepared && prepared.compressed.chunks.reduce((s, c) => s + c.values.byteLength / 1e6, 0),
      );
    if (!(error <= SUSPECT_SHARE * Math.max(problem.tolerance, 1e-3))) {
      const message = `The solution misses rows that were integrated anew by ${error.toExponential(1)}.`;
      throw Object.assign(new Error(message), { name: "ConvergenceError" });
    }
    scaleColumns(transposed(x), matrix.data.scale);
    return { x, iterations, solver, storedBytes: storedBytes(prepared) };
  });
}

/** With `auto`, a solver that fails is followed by the next best. A failure never becomes a result. */
function solveAnew(run: Run, plans: readonly Prediction[]): Solution {
  const { stages, store, problem } = run;
  const cached = store && (stages.run("cache", () => store.get(factorsKey(run))) as Prepared | undefined);
  const attempts = cached ? [cached, ...plans.filter(({ solver }) => solver !== cached.solver)] : plans;
  let failure = "";
  for (const attempt of attempts) {
    if (failure) stages.task.warn(failure);
    const isCached = "matrix" in attempt;
    stages.task.note(
      isCached
        ? `Reusing the ${attempt.solver} solver's matrices from the cache.`
        : `Solving ${describePrediction(attempt)}.`,
    );
    try {
      const prepared = isCached ? attempt : prepare(attempt.solver, problem, stages);
      const solution = solveWith(prepared, run);
      if (store && !isCached) stages.run("cache", () => store.put(factorsKey(run), prepared));
      return { ...solution, reused: isCached ? "factors" : "nothing" };
    } catch (error) {
      if (!(error instanceof Error && ["ConvergenceError", "PivotError"].includes(error.name))) throw error;
      failure = `The ${attempt.solver} solver failed. ${error.message}`;
    }
  }
  throw new InputError({
    file: "solver",
    cause: failure,
    remedy:
      "Try another solver. If all fail, look for slivers, surfaces that nearly touch, overlapping fibres or extreme conductivities.",
  });
}

export function computeGain(
  model: Model,
  method: Required<Method>,
  task: Task,
  machine: Machine,
  store?: Store,
): { gain: Float64Array; stats: RunStats } {
  const stages = new Stages(task);
  if (method.tolerance < FINEST_TOLERANCE)
    task.warn(`The solvers work in single precision, so the tolerance is ${FINEST_TOLERANCE}.`);
  const discretization = stages.run("discretization", () => setUp(model, method));
  const plans = stages.run("discretization", () => planSolvers(model, discretization, method, machine));
  const tolerance = Math.max(method.tolerance, FINEST_TOLERANCE);
  const problem = { head: model.head, discretization, quadrature: schemeOf(method).quadrature, tolerance };
  const run = { model, method, problem, stages, store };

  const key = [
    factorsKey(run),
    method.formulation,
    model.electrodes.map(({ position, contact }) => [position, contact]),
  ];
  const cached = store && (stages.run("cache", () => store.get(key)) as Solution | undefined);
  if (cached) task.note(`Reusing the ${cached.solver} solver's solution from the cache.`);
  const { x, ...solution } = cached ? { ...cached, reused: "solution" as const } : solveAnew(run, plans);
  if (store && !cached) stages.run("cache", () => store.put(key, { ...solution, x }));
  collectGarbage();

  const gain = stages.run("sources", (progress) => gainFrom(model, discretization, x, progress));
  return { gain, stats: { unknowns: x.rows, formulation: method.formulation, ...solution, seconds: stages.seconds } };
}

// One model's way from its equations to their solution, through the cache and, if need be, several solvers.
import { InputError } from "../../../errors.js";
import type { BlockMatrix } from "../../../linalg/blocks.js";
import { scaleColumns } from "../../../linalg/dense/cholesky.js";
import { ConvergenceError } from "../../../linalg/krylov/gmres.js";
import { copy, rowMajor, transposed, type Matrix } from "../../../linalg/matrix.js";
import { sampledBackwardError } from "../../../linalg/residual.js";
import { sensorsOf, type Model } from "../../../model/model.js";
import type { ForwardContext, Machine } from "../../method.js";
import { FINEST_TOLERANCE, type FormulationName, type ForwardSettings, type SolverName } from "../../options.js";
import { FORMULATIONS } from "../formulations/index.js";
import { checkSourceTissues } from "../gain.js";
import type { Entries } from "../integrals/entries.js";
import { integrate, withNearMatrices } from "../integrals/matrix.js";
import { QUADRATURES } from "../integrals/panels.js";
import { hasSameIntegrals } from "../integrals/reuse.js";
import { rightHandSides } from "../loads.js";
import { SOLVERS } from "../solvers/index.js";
import type { Equations, Prepared, Storage } from "../solvers/solver.js";
import { checkWires } from "../wires/check.js";
import { describePrediction, planSolvers, type Prediction } from "./plan.js";

export interface RunStats extends Storage {
  readonly unknowns: number;
  readonly formulation: FormulationName;
  readonly solver: SolverName;
  /** The most that any right-hand side took. For HODLR, these are steps of refinement. */
  readonly iterations: number | null;
  /** What came from the cache, or in a sweep from the other runs. */
  readonly reused: "nothing" | "factors" | "solution";
  /** By stage. */
  readonly seconds: Readonly<Record<string, number>>;
}

/** Raise this with any change to the integrals, or to what the solvers keep, so that older cache entries go unused. */
const NUMERICS_REVISION = 2;

/** A sound solution has a backward error of a twentieth of the tolerance, and not less than this allows for rounding. */
const LEAST_SUSPECT_ERROR = 2e-4;

export interface Solution extends Pick<RunStats, "solver" | keyof Storage | "iterations" | "reused"> {
  /** One column for each sensor, in volts and amperes. */
  readonly x: Matrix;
}

/** With the name of the solver that made it. */
export type Reusable = Prepared & { readonly solver: SolverName };

export interface Run extends ForwardContext {
  readonly model: Model;
  readonly equations: Equations;
  readonly plans: readonly Prediction[];
}

/** Makes the equations, and runs every check that needs no integral. */
function setUp(model: Model, settings: Required<ForwardSettings>): Equations {
  const quadrature = QUADRATURES[settings.quadrature];
  const discretization = FORMULATIONS[settings.formulation](model.head, quadrature);
  sensorsOf(model).forEach(discretization.load);
  checkSourceTissues(model, discretization);
  return { head: model.head, discretization, quadrature, tolerance: Math.max(settings.tolerance, FINEST_TOLERANCE) };
}

export function predictRun(model: Model, settings: Required<ForwardSettings>, machine: Machine): Prediction {
  return planSolvers(model, setUp(model, settings).discretization, settings, machine)[0];
}

export function startRun(model: Model, context: ForwardContext): Run {
  const { settings, machine, stages } = context;
  return stages.run("discretization", () => {
    const equations = setUp(model, settings);
    return { ...context, model, equations, plans: planSolvers(model, equations.discretization, settings, machine) };
  });
}

/** All that the factors depend on. */
function factorsKey({ settings: { solver }, equations }: Run): unknown {
  const tolerance = solver === "auto" || SOLVERS[solver].iterates ? equations.tolerance : 0;
  return [NUMERICS_REVISION, equations.discretization.system, equations.quadrature, solver, tolerance];
}

/** The solution for these sensors from the cache, or else from `compute`. */
export function rememberSolution(run: Run, compute: () => Solution): Solution {
  const { model, settings, stages, store } = run;
  if (!store) return compute();
  const key = [
    factorsKey(run),
    settings.formulation,
    sensorsOf(model).map(({ type, position, contact }) => [type, position, contact]),
  ];
  const cached = stages.run("cache", () => store.get(key)) as Solution | undefined;
  if (cached) {
    stages.task.note(`Reusing the ${cached.solver} solver's solution from the cache.`);
    return { ...cached, reused: "solution" };
  }
  const solution = compute();
  stages.run("cache", () => store.put(key, solution));
  return solution;
}

/** `earlier` is for the same surfaces with other conductivities, and is used up. */
function prepare({ thread, equations, stages }: Run, solver: SolverName, earlier?: Prepared): Reusable {
  const { system, cauchyUnknowns } = equations.discretization;
  const alike = earlier && hasSameIntegrals(system, earlier.matrix.data.system) ? earlier : undefined;
  const matrix = stages.run("integrals", (progress) =>
    alike
      ? withNearMatrices(thread, system, alike.matrix.data.nears, true)
      : integrate(thread, system, equations.quadrature.fineness, true, progress),
  );
  if (equations.head.fibers) stages.run("integrals", () => checkWires(thread, matrix, cauchyUnknowns?.blocks ?? []));
  if (alike && stages.run("assembly", () => SOLVERS[solver].adapt?.(thread, alike, matrix)))
    return { solver, matrix, factors: alike.factors };
  thread.collectGarbage();
  return { solver, matrix, factors: SOLVERS[solver].prepare(thread, matrix, equations, stages) };
}

/** From volts and amperes to the unknowns of the scaled matrix. */
export function scaledFor(matrix: BlockMatrix<Entries>, x: Matrix): Matrix {
  const scaled = copy(x, rowMajor(x.rows, x.columns));
  const inverses = matrix.data.scale.map((factor) => 1 / factor);
  scaleColumns(transposed(scaled), inverses);
  return scaled;
}

/** A guess that is good enough as it stands is only checked. */
export interface Guess {
  readonly x: Matrix;
  readonly suffices: boolean;
}

function requireSound(backwardError: number, tolerance: number): void {
  if (backwardError <= Math.max(tolerance, LEAST_SUSPECT_ERROR)) return;
  throw new ConvergenceError(
    `The solution misses rows that were integrated anew by ${backwardError.toExponential(1)}.`,
  );
}

function solveWith(
  { thread, model, equations, stages }: Run,
  prepared: Reusable,
  guess?: Guess,
): Omit<Solution, "reused"> {
  const { matrix, solver, factors } = prepared;
  const { discretization, tolerance } = equations;
  return stages.run("solve", (progress) => {
    const b = rightHandSides(
      thread,
      discretization.system,
      sensorsOf(model).map(discretization.load),
      matrix.data.scale,
    );
    const start = guess && scaledFor(matrix, guess.x);
    const suffices = start && guess.suffices && sampledBackwardError(thread, matrix, start, b) < tolerance / 2;
    const { x, iterations } = suffices
      ? { x: start, iterations: 0 }
      : SOLVERS[solver].solve(thread, prepared, { b, tolerance, guess: start, progress });
    if (!suffices) requireSound(sampledBackwardError(thread, matrix, x, b), tolerance);
    scaleColumns(transposed(x), matrix.data.scale);
    return { x, iterations, solver, ...SOLVERS[solver].storage(thread, factors) };
  });
}

/**
 * Tries what can be reused, and then each planned solver in turn. A failure never becomes a result. In a sweep, `earlier`
 * and `guess` come from the other runs.
 */
export function solveRun(run: Run, earlier?: Reusable, guess?: Guess): { solution: Solution; prepared: Reusable } {
  const { stages, store, plans } = run;
  const { task } = stages;
  const cached =
    store && !earlier ? (stages.run("cache", () => store.get(factorsKey(run))) as Reusable | undefined) : undefined;
  const attempts = plans.map((plan) => (): Reusable => {
    task.note(`Solving ${describePrediction(plan)}.`);
    return prepare(run, plan.solver);
  });
  if (earlier) attempts.unshift(() => prepare(run, earlier.solver, earlier));
  if (cached) {
    task.note(`Reusing the ${cached.solver} solver's matrices from the cache.`);
    attempts.unshift(() => cached);
  }
  let failure = "";
  for (const attempt of attempts) {
    if (failure) task.warn(`${failure} Trying another way.`);
    try {
      const prepared = attempt();
      const reused = !failure && (earlier ?? cached) ? "factors" : "nothing";
      const solution = solveWith(run, prepared, failure ? undefined : guess);
      if (store && reused === "nothing") stages.run("cache", () => store.put(factorsKey(run), prepared));
      return { solution: { ...solution, reused }, prepared };
    } catch (error) {
      // An error that comes from another thread has kept only its name.
      if (!(error instanceof Error && ["ConvergenceError", "PivotError"].includes(error.name))) throw error;
      failure = `The equations could not be solved. ${error.message}`;
    }
  }
  throw new InputError({
    file: `solver ${plans.map(({ solver }) => solver).join(", ")}`,
    cause: failure,
    remedy:
      "Try another solver. If all fail, look for slivers, surfaces that nearly touch, overlapping fibres or extreme conductivities.",
  });
}

// One model's way from its equations to their solution, through the cache and, if need be, several solvers.
import { InputError } from "../../../errors.js";
import type { BlockMatrix } from "../../../linalg/blocks.js";
import { scaleColumns } from "../../../linalg/dense/cholesky.js";
import { copy, rowMajor, transposed, type Matrix } from "../../../linalg/matrix.js";
import { sampledBackwardError } from "../../../linalg/residual.js";
import type { Model } from "../../../model/model.js";
import type { Task } from "../../../task.js";
import {
  FINEST_TOLERANCE,
  schemeOf,
  type FormulationName,
  type ForwardSettings,
  type SolverName,
} from "../../options.js";
import { Stages } from "../../stages.js";
import type { Discretization } from "../formulation.js";
import { checkSourceTissues } from "../gain.js";
import type { Entries } from "../integrals/entries.js";
import { rightHandSides } from "../loads.js";
import { describePrediction, planSolvers, type Machine, type Prediction } from "./plan.js";
import { prepare, solve, storageOf, type Equations, type Prepared, type Storage } from "./solvers.js";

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

/** Keeps plain data under a key that is plain data too. It may forget anything at any time, and never fails. */
export interface Store {
  get(key: unknown): unknown;
  put(key: unknown, value: unknown): void;
}

/** Raise this with any change to the integrals, or to what the solvers keep, so that older cache entries go unused. */
const NUMERICS_REVISION = 2;

/** A sound solution has a backward error of a twentieth of the tolerance, and not less than this allows for rounding. */
const LEAST_SUSPECT_ERROR = 2e-4;

export interface Solution extends Pick<RunStats, "solver" | keyof Storage | "iterations" | "reused"> {
  /** One column for each electrode, in volts and amperes. */
  readonly x: Matrix;
}

export interface Run {
  readonly model: Model;
  readonly settings: Required<ForwardSettings>;
  readonly equations: Equations;
  readonly plans: readonly Prediction[];
  readonly stages: Stages;
  readonly store?: Store;
}

/** Makes the equations, and runs every check that needs no integral. */
function setUp(model: Model, settings: Required<ForwardSettings>): Discretization {
  const { discretize, quadrature } = schemeOf(settings);
  const discretization = discretize(model.head, quadrature);
  model.electrodes.forEach(discretization.load);
  checkSourceTissues(model, discretization);
  return discretization;
}

export function predictRun(model: Model, settings: Required<ForwardSettings>, machine: Machine): Prediction {
  return planSolvers(model, setUp(model, settings), settings, machine)[0];
}

/** All that the factors depend on. The dense solver has no use for the tolerance. */
function factorsKey({ settings, equations }: Run): unknown {
  const tolerance = settings.solver === "dense" ? 0 : equations.tolerance;
  return [NUMERICS_REVISION, equations.discretization.system, equations.quadrature, settings.solver, tolerance];
}

export function startRun(
  model: Model,
  settings: Required<ForwardSettings>,
  task: Task,
  machine: Machine,
  store?: Store,
): Run {
  const stages = new Stages(task);
  const discretization = stages.run("discretization", () => setUp(model, settings));
  const plans = stages.run("discretization", () => planSolvers(model, discretization, settings, machine));
  const tolerance = Math.max(settings.tolerance, FINEST_TOLERANCE);
  const equations = { head: model.head, discretization, quadrature: schemeOf(settings).quadrature, tolerance };
  return { model, settings, equations, plans, stages, store };
}

/** The solution for these electrodes from the cache, or else from `compute`. */
export function rememberSolution(run: Run, compute: () => Solution): Solution {
  const { model, settings, stages, store } = run;
  if (!store) return compute();
  const key = [
    factorsKey(run),
    settings.formulation,
    model.electrodes.map(({ position, contact }) => [position, contact]),
  ];
  const cached = stages.run("cache", () => store.get(key)) as Solution | undefined;
  // An entry of HODLR's without `factorBytes` counts its factors alone as `storedBytes`.
  if (cached && (cached.solver !== "hodlr" || cached.factorBytes !== undefined)) {
    stages.task.note(`Reusing the ${cached.solver} solver's solution from the cache.`);
    return { ...cached, reused: "solution" };
  }
  const solution = compute();
  stages.run("cache", () => store.put(key, solution));
  return solution;
}

/** From volts and amperes to the unknowns of the scaled matrix. */
export function scaledFor(matrix: BlockMatrix<Entries>, x: Matrix): Matrix {
  const scaled = copy(x, rowMajor(x.rows, x.columns));
  scaleColumns(
    transposed(scaled),
    matrix.data.scale.map((factor) => 1 / factor),
  );
  return scaled;
}

/** A guess that is good enough as it stands is only checked. */
export interface Guess {
  readonly x: Matrix;
  readonly suffices: boolean;
}

function requireSound(backwardError: number, tolerance: number): void {
  if (backwardError <= Math.max(tolerance, LEAST_SUSPECT_ERROR)) return;
  const message = `The solution misses rows that were integrated anew by ${backwardError.toExponential(1)}.`;
  throw Object.assign(new Error(message), { name: "ConvergenceError" });
}

function solveWith(prepared: Prepared, { model, equations, stages }: Run, guess?: Guess): Omit<Solution, "reused"> {
  const { matrix, solver } = prepared;
  const { system, load } = equations.discretization;
  return stages.run("solve", (progress) => {
    const b = rightHandSides(system, model.electrodes.map(load), matrix.data.scale);
    const start = guess && scaledFor(matrix, guess.x);
    const suffices = start && guess.suffices && sampledBackwardError(matrix, start, b) < equations.tolerance / 2;
    const { x, iterations } = suffices
      ? { x: start, iterations: 0 }
      : solve(prepared, b, equations.tolerance, progress, start);
    if (!suffices) requireSound(sampledBackwardError(matrix, x, b), equations.tolerance);
    scaleColumns(transposed(x), matrix.data.scale);
    return { x, iterations, solver, ...storageOf(prepared) };
  });
}

/** What a run in a sweep takes over from the others. */
export interface Inheritance {
  readonly prepared?: Prepared;
  readonly guess?: Guess;
}

/** Tries what can be reused, and then each planned solver in turn. A failure never becomes a result. */
export function solveRun(run: Run, inherited?: Inheritance): { solution: Solution; prepared: Prepared } {
  const { stages, store, equations, plans } = run;
  const { task } = stages;
  const earlier = inherited?.prepared;
  const cached =
    store && !earlier ? (stages.run("cache", () => store.get(factorsKey(run))) as Prepared | undefined) : undefined;
  const attempts = plans.map((plan) => (): Prepared => {
    task.note(`Solving ${describePrediction(plan)}.`);
    return prepare(plan.solver, equations, stages);
  });
  if (earlier) attempts.unshift(() => prepare(earlier.solver, equations, stages, earlier));
  if (cached)
    attempts.unshift(() => (task.note(`Reusing the ${cached.solver} solver's matrices from the cache.`), cached));
  let failure = "";
  for (const attempt of attempts) {
    if (failure) task.warn(`${failure} Trying another way.`);
    try {
      const prepared = attempt();
      const reused = !failure && (earlier ?? cached) ? "factors" : "nothing";
      const solution = solveWith(prepared, run, failure ? undefined : inherited?.guess);
      if (store && reused === "nothing") stages.run("cache", () => store.put(factorsKey(run), prepared));
      return { solution: { ...solution, reused }, prepared };
    } catch (error) {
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

// What each solver would cost, before any integral is computed, and the choice among them.
import { InputError } from "../../../errors.js";
import { sensorsOf, type Model } from "../../../model/model.js";
import { counted, withCommas } from "../../../words.js";
import type { Cost, Machine } from "../../method.js";
import { SOLVER_NAMES, type ForwardSettings, type SolverName } from "../../options.js";
import type { Discretization } from "../formulation.js";
import { SOLVERS } from "../solvers/index.js";
import { FLOPS } from "../solvers/solver.js";

export interface Prediction {
  readonly solver: SolverName;
  readonly unknowns: number;
  readonly seconds: number;
  /** The peak for the whole process. */
  readonly bytes: number;
}

const MB = 2 ** 20;

/** The near integrals and the sources, which every solver has. */
function commonCost(model: Model, { system }: Discretization, threads: number): Cost {
  const { head, sources } = model;
  const panels = [...new Set(system.spaces.map((space) => space.panels))].reduce((sum, { count }) => sum + count, 0);
  const [count, k] = [sources.tissues.length, sensorsOf(model).length];
  const panelsPerSource = Math.min(panels / 3, 800 + (300 * panels) / Math.sqrt(count + 1));
  // Wires run among the sources and one another, so more of their pairs are near. Many sources share that work.
  const wireNodes = (head.fibers ?? []).reduce((sum, { points }) => sum + points.length / 3, 0);
  const wireSeconds = wireNodes * (150e-6 + 0.7e-9 * Math.min(count, 20_000) * k);
  return {
    seconds: wireSeconds + 60e-6 * panels + (count * panelsPerSource * (18 * k + 200)) / FLOPS,
    bytes: (110 + 30 * threads) * MB + 4000 * panels + 60 * count * k,
  };
}

function describeBytes(bytes: number): string {
  return bytes < 1e9 ? `${Number((bytes / 1e6).toPrecision(2))} MB` : `${Number((bytes / 1e9).toPrecision(2))} GB`;
}

export function describePrediction({ solver, unknowns, seconds, bytes }: Prediction): string {
  const time = seconds < 100 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} minutes`;
  return `${withCommas(unknowns)} unknowns, by the ${solver} solver: about ${time} and ${describeBytes(bytes)}`;
}

/** The solvers that may be used, the best first. Throws if the one asked for does not suit the head or the memory. */
export function planSolvers(
  model: Model,
  discretization: Discretization,
  settings: Required<ForwardSettings>,
  machine: Machine,
): Prediction[] {
  const { shape } = discretization.system;
  const { threads, memoryBytes } = machine;
  const objectionOf = (solver: SolverName): string | undefined =>
    SOLVERS[solver].objection?.(discretization, settings.formulation);
  const suitable = SOLVER_NAMES.filter((solver) => !objectionOf(solver));
  const cause = settings.solver !== "auto" && objectionOf(settings.solver);
  if (cause) throw new InputError({ file: "solver", cause, remedy: `Choose ${suitable.join(", ")} or auto.` });
  const common = commonCost(model, discretization, threads);
  const predictions = suitable.map((solver) => {
    const own = SOLVERS[solver].cost(model, shape, threads);
    // Memory traffic and the stages that run on one thread take a growing share.
    const seconds = 0.5 + (common.seconds + own.seconds) * (0.05 + 0.95 / threads);
    return { solver, unknowns: shape.size, seconds, bytes: common.bytes + own.bytes };
  });
  const fitting = predictions.filter(({ bytes }) => bytes <= memoryBytes).sort((a, b) => a.seconds - b.seconds);
  const isAllowed = ({ solver }: Prediction): boolean => settings.solver === "auto" || settings.solver === solver;
  if (fitting.some(isAllowed)) return fitting.filter(isAllowed);
  const [least] = predictions.filter(isAllowed).sort((a, b) => a.bytes - b.bytes);
  const size = `${withCommas(shape.size)} unknowns and ${counted(model.sources.tissues.length, "source")}`;
  const elsewhere = machine.isCappedByElectron
    ? "run the study with the headfield command, which can use more memory than the desktop app"
    : "a machine with more memory";
  throw new InputError({
    file: "memory",
    cause: `With ${size}, the ${least.solver} solver would need about ${describeBytes(least.bytes)}, and ${describeBytes(memoryBytes)} is available.`,
    remedy:
      fitting.length > 0
        ? `The ${fitting[0].solver} solver needs about ${describeBytes(fitting[0].bytes)}: choose it, or auto.`
        : `Use fewer sources or coarser surfaces (headfield repair resamples them), or ${elsewhere}.`,
  });
}

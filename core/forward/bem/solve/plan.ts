// What each solver would cost, before any integral is computed, and the choice among them.
// The rates are one thread's on the machine of docs/benchmarks.md. Elsewhere the times scale, and the choice holds.
import { InputError } from "../../../errors.js";
import type { Shape } from "../../../linalg/blocks.js";
import { denseCost, tile } from "../../../linalg/dense/tiling.js";
import { principalValues } from "../../../model/conductivity.js";
import type { Model } from "../../../model/model.js";
import { counted, withCommas } from "../../../words.js";
import { KRYLOV_BLOCK, SOLVER_NAMES, type ForwardSettings, type SolverName } from "../../options.js";
import type { Discretization } from "../formulation.js";

export interface Machine {
  readonly threads: number;
  /** What the run may use. */
  readonly memoryBytes: number;
  /** The computer has more memory than the desktop app can use. */
  readonly isCappedByElectron?: boolean;
}

export interface Prediction {
  readonly solver: SolverName;
  readonly unknowns: number;
  readonly seconds: number;
  /** The peak for the whole process. */
  readonly bytes: number;
}

interface Cost {
  /** On one thread. */
  readonly seconds: number;
  readonly bytes: number;
}

const FLOPS = 40e9;
const MB = 2 ** 20;

/** A block between two groups stores, for each row and column, a number that grows with the depth of its tree. */
function hMatrixFloats({ groups, couplings, symmetric }: Shape): number {
  const sizes = couplings.map(() => 0);
  for (const group of groups) sizes[group]++;
  let floats = 0;
  couplings.forEach((others, group) => {
    for (const other of others) {
      const [m, n] = [sizes[group], sizes[other]];
      floats += Math.min(m * n, 105 * (m + n) * Math.log2(2 + Math.min(m, n) / 110));
    }
  });
  return symmetric ? floats / 2 : floats;
}

function solverCost(solver: SolverName, { head, electrodes }: Model, shape: Shape, threads: number): Cost {
  const n = shape.size;
  const k = electrodes.length;
  const sides = shape.symmetric ? 1 : 2;
  if (solver === "dense") {
    const { floats, operations } = denseCost(tile(shape), shape.symmetric);
    const flops = operations.reduce((sum, count) => sum + count) + (6 * floats * k) / sides;
    return {
      seconds: 14e-9 * floats + flops / FLOPS,
      bytes: 4 * floats + 4 * n * (3 * k + threads * Math.min(k, 128)),
    };
  }
  const floats = hMatrixFloats(shape);
  const block = Math.min(k, KRYLOV_BLOCK);
  // Each pair of groups is at least one block, however small.
  const blocks = shape.couplings.reduce((sum, others) => sum + others.length, 0) * (sides / 2);
  const iterate = (iterations: number, preconditionerFloats: number): Cost => ({
    seconds:
      60e-9 * floats +
      25e-6 * blocks +
      (iterations * k * ((4 * (floats + preconditionerFloats)) / sides + 4 * n * block * (iterations / 2 + 6))) / FLOPS,
    bytes: 4 * (floats + preconditionerFloats) + 4 * n * (block * (iterations + 10) + 3 * k + 160 * threads),
  });
  if (solver === "calderon") {
    const ratios = head.tissues
      .map(({ conductivity }) => principalValues(conductivity))
      .map((values) => values[values.length - 1] / values[0] || 1);
    // Junctions add groups of their own, and double the count. A small block learns less of the matrix at each step.
    const junctions =
      shape.couplings.length > 2 * head.surfaces.length + (head.fibers ? head.tissues.length : 0) ? 2 : 1;
    const iterations = 14 * junctions * Math.max(...ratios) ** 0.1 * (64 / Math.min(64, block)) ** 0.2;
    const { seconds, bytes } = iterate(iterations, 300 * n);
    return { seconds: seconds + 50e-6 * n, bytes: bytes + 2000 * n };
  }
  const factorFloats = Math.min(sides * 17 * n ** 1.5, n * n);
  const { seconds, bytes } = iterate(5, factorFloats);
  return { seconds: seconds + (sides * 1100 * n * n) / FLOPS, bytes: bytes + 4 * 0.8 * factorFloats };
}

/** The near integrals and the sources, which every solver has. */
function commonCost({ head, electrodes, sources }: Model, { system }: Discretization, threads: number): Cost {
  const panels = [...new Set(system.spaces.map((space) => space.panels))].reduce((sum, { count }) => sum + count, 0);
  const [count, k] = [sources.tissues.length, electrodes.length];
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
  if (settings.solver === "calderon" && !discretization.cauchyUnknowns) {
    const cause = `The Calderón preconditioner is made for the symmetric formulation, not the ${settings.formulation} one.`;
    throw new InputError({ file: "solver", cause, remedy: "Choose dense, hodlr or auto." });
  }
  const common = commonCost(model, discretization, threads);
  const predictions = SOLVER_NAMES.filter((solver) => solver !== "calderon" || discretization.cauchyUnknowns).map(
    (solver) => {
      const own = solverCost(solver, model, shape, threads);
      // Memory traffic and the stages that run on one thread take a growing share.
      const seconds = 0.5 + (common.seconds + own.seconds) * (0.05 + 0.95 / threads);
      return { solver, unknowns: shape.size, seconds, bytes: common.bytes + own.bytes };
    },
  );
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

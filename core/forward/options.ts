import { InputError } from "../errors.js";
import { FORMULATIONS } from "./bem/formulations/index.js";
import { QUADRATURES } from "./bem/integrals/panels.js";
import { SOLVERS, type SolverName } from "./bem/solvers/index.js";

export type FormulationName = keyof typeof FORMULATIONS;
export type { SolverName };

export const FORMULATION_NAMES = Object.keys(FORMULATIONS) as FormulationName[];
export const SOLVER_NAMES = Object.keys(SOLVERS) as SolverName[];
export const QUADRATURE_NAMES = Object.keys(QUADRATURES) as (keyof typeof QUADRATURES)[];

/** How to solve. Every choice has a default. */
export interface ForwardSettings {
  /** "symmetric" by default. */
  readonly formulation?: FormulationName;
  /** "auto", the default, takes the one that is predicted to be fastest among those that fit in memory. */
  readonly solver?: SolverName | "auto";
  /** The relative error that the fast solvers may add to any source's leadfield. 1e-3 by default. */
  readonly tolerance?: number;
  /** "tight" integrates more carefully, to show that "standard" is enough. */
  readonly quadrature?: keyof typeof QUADRATURES;
}

export const DEFAULT_SETTINGS: Required<ForwardSettings> = {
  formulation: "symmetric",
  solver: "auto",
  tolerance: 1e-3,
  quadrature: "standard",
};

/** Single precision gives no more, with any solver. */
export const FINEST_TOLERANCE = 2e-5;
export const COARSEST_TOLERANCE = 0.1;

function oneOf<T extends string>(option: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new InputError({
    file: option,
    cause: `"${value}" is not known.`,
    remedy: `Choose one of ${choices.join(", ")}.`,
  });
}

export function completeSettings(settings: ForwardSettings): Required<ForwardSettings> {
  const tolerance = settings.tolerance ?? DEFAULT_SETTINGS.tolerance;
  if (!(tolerance > 0 && tolerance <= COARSEST_TOLERANCE)) {
    const remedy = `Give a relative error above 0 and at most ${COARSEST_TOLERANCE}, such as 1e-3.`;
    throw new InputError({ file: "tolerance", cause: `${tolerance} is out of range.`, remedy });
  }
  return {
    formulation: oneOf("formulation", settings.formulation ?? DEFAULT_SETTINGS.formulation, FORMULATION_NAMES),
    solver: oneOf("solver", settings.solver ?? DEFAULT_SETTINGS.solver, ["auto", ...SOLVER_NAMES]),
    quadrature: oneOf("quadrature", settings.quadrature ?? DEFAULT_SETTINGS.quadrature, QUADRATURE_NAMES),
    tolerance,
  };
}

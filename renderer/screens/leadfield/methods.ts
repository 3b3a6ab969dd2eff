import type { FormulationName } from "../../../core/forward/options.js";

const FORMULATIONS: Partial<Record<FormulationName, string>> = {
  symmetric: "Symmetric (default)",
  indirect: "Indirect",
  "double-layer": "Double layer",
  "adjoint-double-layer": "Adjoint double layer",
};

/** The usual ones, and the study's own if it is another. */
export function formulationChoices(own: FormulationName = "symmetric"): [FormulationName, string][] {
  return Object.entries({ ...FORMULATIONS, [own]: FORMULATIONS[own] ?? own }) as [FormulationName, string][];
}

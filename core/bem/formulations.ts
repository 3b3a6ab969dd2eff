import type { Formulation } from "./formulation.js";
import { symmetric } from "./symmetric.js";

export const FORMULATIONS = { symmetric } as const satisfies Record<string, Formulation>;

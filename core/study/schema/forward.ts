import * as z from "zod";
import {
  COARSEST_TOLERANCE,
  FORMULATION_NAMES,
  QUADRATURE_NAMES,
  SOLVER_NAMES,
  type ForwardSettings,
} from "../../forward/options.js";

/** The study's `forward` key: how its head is to be solved. */
export const forwardSchema = z.strictObject({
  formulation: z.enum(FORMULATION_NAMES).optional(),
  solver: z.enum(["auto", ...SOLVER_NAMES]).optional(),
  tolerance: z.number().positive().max(COARSEST_TOLERANCE).optional(),
  quadrature: z.enum(QUADRATURE_NAMES).optional(),
});

/** The study's own choices, where the caller has made none. */
export function withStudySettings<Options extends ForwardSettings>(
  { forward }: { readonly forward?: ForwardSettings },
  options: Options,
): Options {
  return {
    ...options,
    formulation: options.formulation ?? forward?.formulation,
    solver: options.solver ?? forward?.solver,
    tolerance: options.tolerance ?? forward?.tolerance,
    quadrature: options.quadrature ?? forward?.quadrature,
  };
}

// Runs on the engine's threads: the same block GMRES with and without the Calderón preconditioner.
import { FORMULATIONS } from "../../core/forward/bem/formulations/index.js";
import { QUADRATURES } from "../../core/forward/bem/integrals/panels.js";
import { rightHandSides } from "../../core/forward/bem/loads.js";
import { iterate, prepare, solve } from "../../core/forward/bem/solve/solvers.js";
import { DEFAULT_SETTINGS } from "../../core/forward/options.js";
import { Stages } from "../../core/forward/stages.js";
import { copy } from "../../core/linalg/matrix.js";
import type { Model } from "../../core/model/model.js";
import { serve } from "../../host/engine/serve.js";

/** Past this many unknowns, the run without a preconditioner takes longer than all the others together. */
const PLAIN_UP_TO = 20_000;

serve(({ head, electrodes }: Model, task) => {
  const { tolerance } = DEFAULT_SETTINGS;
  const discretization = FORMULATIONS.symmetric(head, QUADRATURES.standard);
  const prepared = prepare(
    "calderon",
    { head, discretization, quadrature: QUADRATURES.standard, tolerance },
    new Stages(task),
  );
  if (prepared.solver !== "calderon") throw new TypeError("Another solver was prepared than the one asked for.");
  const b = rightHandSides(discretization.system, electrodes.map(discretization.load), prepared.matrix.data.scale);
  const plain = b.rows <= PLAIN_UP_TO && iterate(prepared, b, { preconditioner: () => copy, cycle: 120, tolerance });
  return [b.rows, solve(prepared, b, tolerance).iterations, plain ? plain.iterations : "not run"];
});

// Runs on the engine's threads: the same block GMRES with and without the Calderón preconditioner.
import { FORMULATIONS } from "../../core/bem/formulations/index.js";
import { rightHandSides } from "../../core/bem/loads.js";
import { QUADRATURES } from "../../core/bem/panels.js";
import { DEFAULT_METHOD } from "../../core/forward/options.js";
import { iterate, prepare, solve } from "../../core/forward/solvers.js";
import { Stages } from "../../core/forward/stages.js";
import type { Model } from "../../core/head/model.js";
import { copy } from "../../core/linalg/matrix.js";
import { serve } from "../../host/engine/serve.js";

/** Past this many unknowns, the run without a preconditioner takes longer than all the others together. */
const PLAIN_UP_TO = 20_000;

serve(({ head, electrodes }: Model, task) => {
  const { tolerance } = DEFAULT_METHOD;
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

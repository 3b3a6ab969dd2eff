// Runs on the engine's threads: the same block GMRES with and without the Calderón preconditioner.
import { FORMULATIONS } from "../../core/forward/bem/formulations/index.js";
import { integrate } from "../../core/forward/bem/integrals/matrix.js";
import { QUADRATURES } from "../../core/forward/bem/integrals/panels.js";
import { rightHandSides } from "../../core/forward/bem/loads.js";
import { BEM_ROUTINES } from "../../core/forward/bem/routines.js";
import { calderon } from "../../core/forward/bem/solvers/calderon.js";
import { iterate } from "../../core/forward/bem/solvers/iterative.js";
import { DEFAULT_SETTINGS } from "../../core/forward/options.js";
import { Stages } from "../../core/forward/stages.js";
import { copy } from "../../core/linalg/matrix.js";
import type { Model } from "../../core/model/model.js";
import { serve } from "../../host/engine/serve.js";

/** Past this many unknowns, the run without a preconditioner takes longer than all the others together. */
const PLAIN_UP_TO = 20_000;

serve(BEM_ROUTINES, (thread, { head, electrodes }: Model, task) => {
  const [{ tolerance }, quadrature] = [DEFAULT_SETTINGS, QUADRATURES.standard];
  const discretization = FORMULATIONS.symmetric(head, quadrature);
  const { system, load } = discretization;
  const matrix = integrate(thread, system, quadrature.fineness, true);
  const factors = calderon.prepare(thread, matrix, { head, discretization, quadrature, tolerance }, new Stages(task));
  const sides = { b: rightHandSides(thread, system, electrodes.map(load), matrix.data.scale), tolerance };
  const { size } = system.shape;
  const plain =
    size <= PLAIN_UP_TO && iterate(thread, { matrix, factors }, sides, { size, bytes: 0, apply: copy }, 120);
  return [size, calderon.solve(thread, { matrix, factors }, sides).iterations, plain ? plain.iterations : "not run"];
});

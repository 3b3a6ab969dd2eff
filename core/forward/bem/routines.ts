// What the boundary elements ask other threads to run.
import { LINALG_ROUTINES } from "../../linalg/routines.js";
import type { Routines } from "../../parallel/thread.js";
import { openDualBlock } from "./calderon/dual-blocks.js";
import { dualOperatorJob } from "./calderon/preconditioner.js";
import { densitiesJob, gradientJob } from "./gradient.js";
import { openIntegralBlock } from "./integrals/entries.js";
import { nearJob } from "./integrals/near.js";
import { probeJob } from "./loads.js";

export const BEM_ROUTINES: Routines = {
  ...LINALG_ROUTINES,
  nearJob,
  openIntegralBlock,
  dualOperatorJob,
  openDualBlock,
  probeJob,
  densitiesJob,
  gradientJob,
};

import type { Inverse, Topography } from "../core/inverse/method.js";
import { argMax } from "../core/math/rows.js";
import type { Task } from "../core/task.js";

/** For each topography, the source with the greatest estimate. */
export async function peakSources(
  inverse: Inverse,
  topographies: readonly Topography[],
  task: Task,
): Promise<number[]> {
  return (await inverse.maps(topographies, task)).map(argMax);
}

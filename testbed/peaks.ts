import { sourceMaps } from "../core/inverse/estimate.js";
import { argMax } from "../core/math/rows.js";

/** For each pattern, the source with the greatest estimate. */
export async function peakSources(...of: Parameters<typeof sourceMaps>): Promise<number[]> {
  return (await sourceMaps(...of)).map(argMax);
}

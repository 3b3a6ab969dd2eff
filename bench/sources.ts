// The source stage as the grid gets finer. Summing every triangle at every source would cost the same for each.
import { inScratchFolder, leadfieldJob, megabytes, printHeader, printRow } from "./support/jobs.js";
import { changedCase } from "./support/studies.js";

export function run(): Promise<void> {
  return inScratchFolder(async (folder) => {
    printHeader("sample-2562, grid in mm", "sources", "source stage, s", "µs for each", "whole job, s", "peak MB");
    for (const grid of [8, 4, 1.7]) {
      const { gain, stats, wallSeconds } = await leadfieldJob(
        await changedCase(folder, "sample-2562", { sources: { grid } }),
      );
      const seconds = stats.seconds.sources;
      printRow(
        grid,
        gain.sources,
        seconds.toFixed(1),
        ((1e6 * seconds) / gain.sources).toFixed(0),
        wallSeconds.toFixed(1),
        megabytes(stats.peakBytes),
      );
    }
  });
}

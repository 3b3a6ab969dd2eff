import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { packagePath } from "../../host/package.js";

export const run = promisify(execFile);

/** Starts a cluster of the test's own, and gives the environment that leads to it. */
export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), "headfield-slurm-"));
  const script = (action: string) => run("bash", [packagePath("scripts", "slurm-cluster.sh"), action, folder]);
  const env = { SLURM_CONF: (await script("start")).stdout.trim() };
  const stop = async () => {
    await script("stop");
    rmSync(folder, { recursive: true, force: true });
  };
  return { env, stop };
}

import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { packagePath } from "../../host/package.js";

export const run = promisify(execFile);

export function noSlurm() {
  const found = ["/usr/sbin/slurmctld", "/usr/sbin/slurmd", "/usr/sbin/munged"].every(existsSync);
  if (!found && process.env.HEADFIELD_TEST_ALL)
    throw new Error("Debian's slurm-wlm is missing, and no test may skip here.");
  return !found;
}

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

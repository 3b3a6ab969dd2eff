import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { chromiumPath, onPath, PYTHON, sharedPath } from "../../testbed/machine.js";

/** Whether to skip for want of something. Where HEADFIELD_TEST_ALL is set, as in CI, the want is a failure. */
function lacks(what: string, found: boolean) {
  if (!found && process.env.HEADFIELD_TEST_ALL) throw new Error(`${what} is missing, and no test may skip here.`);
  return !found;
}

export const noShared = () => lacks("../shared", existsSync(sharedPath("cases")));
export const noChromium = () => lacks("Chromium", chromiumPath() !== undefined);
export const noXvfb = () => lacks("Xvfb", onPath("Xvfb") !== undefined);
export const noSlurm = () =>
  lacks(
    "Debian's slurm-wlm",
    ["slurmctld", "slurmd", "munged"].every((daemon) => existsSync(`/usr/sbin/${daemon}`)),
  );
export const noMne = () =>
  lacks(
    "Debian's python3-mne",
    spawnSync(PYTHON, ["-c", "import importlib.util as u; assert u.find_spec('mne')"]).status === 0,
  );
/** HEADFIELD_OPENMEEG is the folder that holds OpenMEEG's programs. */
export const openMeegProgram = (name: string) => join(process.env.HEADFIELD_OPENMEEG ?? "", name);
export const noOpenMeeg = () => lacks("OpenMEEG, in HEADFIELD_OPENMEEG,", existsSync(openMeegProgram("om_assemble")));

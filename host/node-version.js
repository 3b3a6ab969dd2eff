// Whether this Node will do. The build asks too, so this is plain JavaScript, in a syntax that Node 12 can read.

const [major, minor] = process.versions.node.split(".").map(Number);

/** As "engines" in package.json, which is what the dependencies ask for. */
const isSupported = major === 20 ? minor >= 19 : major === 22 ? minor >= 12 : major > 22;

/** Releases from 20 on that the dependencies do not vouch for have often worked, so they get only a warning. */
export const isTooOld = major < 20;

export const NODE_ADVICE =
  `headfield needs Node 20.19 or a later 20, or 22.12 or later, and this is Node ${process.versions.node}. ` +
  "Install a newer one.";

export function requireNode() {
  if (!isSupported) console.error(`${isTooOld ? "error" : "warning"}: ${NODE_ADVICE}`);
  if (isTooOld) process.exit(2);
}

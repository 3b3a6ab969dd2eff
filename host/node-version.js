// Whether this Node will do. The build asks too, so this is plain JavaScript, in a syntax that Node 12 can read.

/** As "engines" in package.json. */
const LEAST_MAJOR = 26;

export const isTooOld = parseInt(process.versions.node, 10) < LEAST_MAJOR;

export const NODE_ADVICE = `headfield needs Node ${LEAST_MAJOR} or later, and this is Node ${process.versions.node}. Install a newer one.`;

export function requireNode() {
  if (!isTooOld) return;
  console.error(`error: ${NODE_ADVICE}`);
  process.exit(2);
}

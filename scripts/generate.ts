// Writes the files that are made from others and kept in the repository. A test fails when one is stale.
import { writeAtomically } from "../host/files.js";
import { packagePath } from "../host/package.js";
import { GENERATED } from "./generated/index.js";

for (const [path, make] of Object.entries(GENERATED)) await writeAtomically(packagePath(path), await make());

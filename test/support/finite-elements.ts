import { packagePath } from "../../host/package.js";

/** A file of the cases that test/fixtures/finite-elements/README.md describes. */
export const finiteElementPath = (...parts: string[]) => packagePath("test", "fixtures", "finite-elements", ...parts);

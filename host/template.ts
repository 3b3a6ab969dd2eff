import { packagePath } from "./package.js";

/** The built-in head: an ordinary study folder, made by scripts/make-template.ts. */
export const TEMPLATE_FOLDER = packagePath("assets", "template");

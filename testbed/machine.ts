// Where things lie that are not part of the project.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { packagePath } from "../host/package.js";

export const sharedPath = (...parts: string[]): string => packagePath("..", "shared", ...parts);
export const PYTHON = "/usr/bin/python3";
export const onPath = (program: string): string | undefined =>
  (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, program))
    .find(existsSync);
export const chromiumPath = (): string | undefined => onPath("chromium");

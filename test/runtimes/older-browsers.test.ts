// The page shares modules with the service, which may use all that Node has. A hospital's browser may be years older.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../host/package.js";

const NEWEST = /\.(getOrInsert(Computed)?|toBase64|fromBase64)\(|\bRegExp\.escape\b/g;
const newestIn = (...path: string[]) => readFileSync(packagePath(...path), "utf8").match(NEWEST) ?? [];

test("the app's page uses none of the newest built-ins, although the engine does", () => {
  const scripts = readdirSync(packagePath("dist", "renderer")).filter((name) => name.endsWith(".js"));
  expect(scripts).toContain("app.js");
  expect(scripts.flatMap((name) => newestIn("dist", "renderer", name))).toEqual([]);
  expect(newestIn("dist", "worker.js")).toContain(".getOrInsert(");
});

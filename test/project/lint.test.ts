import { ESLint } from "eslint";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../host/package.js";

const eslint = new ESLint({ cwd: packagePath() });

/** What the project's own configuration says of this code, were it in that file. */
async function complaints(file: string, code: string) {
  const [{ messages }] = await eslint.lintText(`${code}\n`, { filePath: packagePath(file) });
  return messages.map(({ message }) => message);
}

describe.each([
  ["an import", 'import { a } from "PATH"; export const b = a;'],
  ["an import of a type", 'import type { A } from "PATH"; export type B = A[];'],
  ["a type by import()", 'export type B = import("PATH").A;'],
  ["a dynamic import", 'export const b = await import("PATH");'],
  ["a re-export", 'export { a } from "PATH";'],
  ["a re-export of everything", 'export * from "PATH";'],
])("%s in core/head", (_, code) => {
  const from = (folder: string) => complaints("core/head/checks/new.ts", code.replace("PATH", `../../${folder}/a.js`));

  test("may take from an earlier layer, and from its own", async () => {
    expect([await from("geometry"), await from("head")]).toEqual([[], []]);
  });

  test("may take neither from a later layer nor from one in the same row", async () => {
    expect(await from("forward")).toEqual([expect.stringContaining("core/head may not import core/forward.")]);
    expect(await from("formats")).toEqual([expect.stringContaining("core/head may not import core/formats.")]);
  });
});

test("a new folder of core needs a place in the order", async () => {
  expect(await complaints("core/new/a.ts", "export {};")).toEqual([expect.stringContaining("core/new has no place")]);
});

test.each([
  ["test/area/a.test.ts", "../../bench/a.js", /belongs in testbed/],
  ["test/area/a.e2e.test.ts", "../../bench/a.js", /belongs in testbed/],
  ["bench/a.ts", "../test/support/run.js", /belongs in testbed/],
  ["testbed/a.ts", "../test/support/run.js", /belongs in testbed/],
  ["test/area/a.test.ts", "../support/needs.js", /quick test/],
  ["test/area/a.test.ts", "../../testbed/machine.js", /quick test/],
])("%s may not import %s", async (file, path, reason) => {
  expect(await complaints(file, `import "${path}";`)).toEqual([expect.stringMatching(reason)]);
  expect(await complaints(file, 'import "../../testbed/heads.js";')).toEqual([]);
});

test("a quick test may solve, but not the cases that lie outside the clone", async () => {
  const taking = (name: string) =>
    complaints("test/area/a.test.ts", `export { ${name} } from "../../testbed/solve.js";`);
  expect([await taking("solved"), await taking("caseModel")]).toEqual([[], [expect.stringContaining("quick test")]]);
});

test("a property that is not awaited is refused, as its test could not fail", async () => {
  const checking = (how: string) =>
    complaints(
      "test/area/a.test.ts",
      `import * as fc from "fast-check"; ${how} fc.assert(fc.property(fc.nat(), Boolean));`,
    );
  expect([await checking("await"), await checking("")]).toEqual([[], [expect.stringContaining("Await it")]]);
});

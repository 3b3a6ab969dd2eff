// What a user gets: the packed tarball, installed in another folder. It takes its packages from npm's cache if it can.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../host/package.js";
import { scratchFolder } from "../support/run.js";

const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

test("installed from its tarball, the command runs the demo and the library has its types", () => {
  const [source, project] = [scratchFolder(), scratchFolder()];
  // A copy without its scripts, since packing would build dist/ anew under the other tests.
  const manifest = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
  for (const path of manifest.files.filter((path: string) => !path.startsWith("!")))
    cpSync(packagePath(path), join(source, path), { recursive: true });
  writeFileSync(join(source, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = join(source, run(source, "npm", "pack", "--silent").trim());
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", tarball);
  expect(run(project, join(project, "node_modules", ".bin", "headfield"), "demo")).toMatch(/\d mm/);

  writeFileSync(
    join(project, "use.ts"),
    `import { checkStudy, type Problem } from "headfield";
     const problems: readonly Problem[] = (await checkStudy("none.json")).problems;
     // @ts-expect-error The options are typed.
     void (() => checkStudy("none.json", { solver: "magic" }));
     console.log(problems[0].cause);`,
  );
  run(
    project,
    process.execPath,
    packagePath("node_modules/@typescript/native/bin/tsc"),
    "use.ts",
    "--strict",
    "--module",
    "nodenext",
  );
  expect(run(project, process.execPath, "use.js")).toMatch(/no such file/);
});

// Runs the manual. A page's blocks that are fenced as "sh tested" run in order in a folder that holds only assets/, and a
// block fenced as "json file=NAME" (or any other language) is written there under that name.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { packagePath } from "../../host/package.js";
import { scratchFolder } from "../support/run.js";

interface Step {
  readonly file?: string;
  readonly text: string;
}

function stepsOf(page: string): Step[] {
  return [...page.matchAll(/^```\w+ (?:tested|file=(\S+))\n(.*?)^```$/gms)].map(([, file, text]) => ({ file, text }));
}

async function follow(steps: readonly Step[]) {
  const [folder, bin] = [scratchFolder(), scratchFolder()];
  cpSync(packagePath("assets"), join(folder, "assets"), { recursive: true });
  writeFileSync(join(bin, "headfield"), '#!/bin/sh\nexec "$TEST_NODE" "$TEST_CLI" "$@"\n', { mode: 0o755 });
  const env = {
    ...process.env,
    PATH: bin + delimiter + process.env.PATH,
    TEST_NODE: process.execPath,
    TEST_CLI: packagePath("dist", "cli.js"),
  };
  for (const { file, text } of steps) {
    if (file) mkdirSync(dirname(join(folder, file)), { recursive: true });
    if (file) writeFileSync(join(folder, file), text);
    else await promisify(execFile)("bash", ["-euo", "pipefail", "-c", text], { cwd: folder, env });
  }
}

const pages = [...readdirSync(packagePath()), ...readdirSync(packagePath("docs")).map((name) => `docs/${name}`)]
  .filter((name) => name.endsWith(".md"))
  .map((name) => ({ name, steps: stepsOf(readFileSync(packagePath(name), "utf8")) }))
  .filter(({ steps }) => steps.length > 0);

test.each(pages)("the commands of $name work", ({ steps }) => expect(follow(steps)).resolves.toBeUndefined(), 900_000);

test("marked blocks are found, and one that fails fails its page", async () => {
  expect(pages.map(({ name }) => name)).toContain("docs/research.md");
  const page = ["json file=a/b.json\n{}", "sh\nexit 3", "sh tested\nheadfield check a/b.json\ntrue"].map(
    (block) => "```" + block + "\n```",
  );
  await expect(follow(stepsOf(page.join("\n\n")))).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringContaining('"version"'),
  });
});

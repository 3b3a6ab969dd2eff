import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { scratchFolder, startHeadfield } from "../support/run.js";
import { studyIn } from "./support.js";

/** Runs leadfield with `code` in place of one function of the file system, and signals it when that says "here". */
async function interrupted(signal: NodeJS.Signals, name: string, code: string) {
  const [folder, outputs] = [scratchFolder(), scratchFolder()];
  writeFileSync(
    join(folder, "slow.mjs"),
    `import fs from "node:fs";
    import { syncBuiltinESMExports } from "node:module";
    const real = fs.promises.${name};
    fs.promises.${name} = async (...args) => { ${code}; return real(...args); };
    syncBuiltinESMExports();`,
  );
  const { child, finished } = startHeadfield(["leadfield", studyIn(folder), "--out", join(outputs, "L.npy")], {
    NODE_OPTIONS: `--import=${pathToFileURL(join(folder, "slow.mjs"))}`,
  });
  child.stderr.on("data", (text: string) => text.includes("here") && child.kill(signal));
  return { ...(await finished), files: readdirSync(outputs) };
}

test.each(["SIGINT", "SIGTERM"] as const)("%s ends work that never looks up", async (signal) => {
  const endless = `if (String(args[0]).endsWith(".off")) { fs.writeSync(2, "here"); for (;;); }`;
  const { status, stderr, files } = await interrupted(signal, "readFile", endless);
  expect([status, files]).toEqual([130, []]);
  expect(stderr).toContain("Stopped.");
});

test("outputs that are being written to a slow disk are finished first", async () => {
  const slow = `if (args[1].endsWith("L.npy")) { fs.writeSync(2, "here"); await new Promise((go) => setTimeout(go, 2500)); }`;
  expect((await interrupted("SIGTERM", "rename", slow)).files).toEqual(["L.npy", "L.npy.json"]);
});

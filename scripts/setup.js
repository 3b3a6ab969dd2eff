// Makes a fresh clone ready: installs the packages if they are missing, and builds if any source is newer than dist/.
import "./require-node.js";
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const changed = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

function run(command) {
  // Through a shell, because npm is a batch file on Windows. Its output goes to stderr, to keep stdout for results.
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (changed("node_modules/.package-lock.json") < changed("package-lock.json")) {
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
}
const sources = ["core", "host", "electron", "renderer", "native-wasm", "scripts"].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
const built = changed("dist/built");
if ([...sources, "package-lock.json"].some((path) => changed(path) > built)) run("npm run --silent build");

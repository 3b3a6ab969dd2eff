import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import type { Task } from "../../core/task.js";
import { packagePath } from "../../host/package.js";

/** A folder that goes away with the test. Its name has a space, an accent and Japanese, as users' folders do. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "headfield é 脳-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A scratch folder that holds these files. */
export function folderOf(contents: Record<string, string | Uint8Array>) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(contents)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Starts the built command, or the sources when HEADFIELD_TEST_SOURCES is set. */
export function startHeadfield(args: string[], env: Record<string, string> = {}) {
  const entry = process.env.HEADFIELD_TEST_SOURCES
    ? ["--import", "tsx", packagePath("host/cli/main.ts")]
    : [packagePath("dist/cli.js")];
  const child = spawn(process.execPath, [...entry, ...args], { cwd: packagePath(), env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  const finished = new Promise<typeof output & { status: number | null }>((resolve) =>
    child.on("close", (status) => resolve({ ...output, status })),
  );
  return { child, finished };
}

export const headfield = (...args: string[]) => startHeadfield(args).finished;

/** A task that keeps what it is told. */
export function listeningTask(signal?: AbortSignal): Task & { warnings: string[]; notes: string[] } {
  const warnings: string[] = [];
  const notes: string[] = [];
  return {
    signal,
    warnings,
    notes,
    progress() {},
    warn: (text) => warnings.push(text),
    note: (text) => notes.push(text),
  };
}

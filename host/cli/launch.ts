// Opens the app: in Electron if its binary is there or can be had, and otherwise in the default browser.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { packagePath } from "../package.js";
import { openStudy, studyPath } from "../service/documents.js";
import { startService } from "../service/index.js";
import type { TerminalTask } from "./terminal.js";

const DOWNLOAD_MS = 180_000;
/** Electron that fails this soon has not started, for want of a library or of its sandbox. */
const START_MS = 15_000;

export function hasDisplay({ env, platform }: Pick<NodeJS.Process, "env" | "platform"> = process): boolean {
  if (platform === "darwin" || platform === "win32") return !env.SSH_CONNECTION && !env.CI;
  return Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
}

/** A study that cannot be read is refused in the terminal, before anything opens. */
async function checked(study: string | undefined): Promise<string | undefined> {
  if (study === undefined) return undefined;
  const path = await studyPath(resolve(study));
  await openStudy(path);
  return path;
}

/** The exit status, or null if the program could not be started or was ended. */
function run(program: string, args: string[], signal: AbortSignal): Promise<number | null> {
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const child = spawn(program, args, { stdio: ["ignore", 2, 2], env, signal });
  return once(child, "exit").then(
    ([status]) => status as number | null,
    () => null,
  );
}

function electronPackage(): string | undefined {
  try {
    return dirname(createRequire(import.meta.url).resolve("electron/package.json"));
  } catch {
    return undefined;
  }
}

/** Importing `electron` would try the download with no limit on its time, so its folder is looked into instead. */
async function findElectron(task: TerminalTask): Promise<string | undefined> {
  const chosen = process.env.HEADFIELD_ELECTRON;
  if (chosen) return chosen === "off" ? undefined : chosen;
  const folder = electronPackage();
  if (!folder) return undefined;
  const binary = (): string | undefined => {
    const note = join(folder, "path.txt");
    return existsSync(note) ? [join(folder, "dist", readFileSync(note, "utf8").trim())].find(existsSync) : undefined;
  };
  if (!binary()) {
    task.note("Fetching Electron, once. Set HEADFIELD_ELECTRON=off to use your browser instead.");
    await run(
      process.execPath,
      [join(folder, "install.js")],
      AbortSignal.any([task.signal, AbortSignal.timeout(DOWNLOAD_MS)]),
    );
  }
  return binary();
}

export async function serveUntilStopped(
  { study, port }: { study?: string; port?: number },
  task: TerminalTask,
  show?: (url: string) => Promise<unknown>,
): Promise<void> {
  const service = await startService({ study: await checked(study), port });
  try {
    task.print(service.url);
    task.note("headfield is running at that address. Press Ctrl-C to stop it.");
    await show?.(service.url).catch(() => task.note("No browser could be started. Open the address yourself."));
    if (!task.signal.aborted) await once(task.signal, "abort");
  } finally {
    await service.close();
  }
}

export async function openApp(given: string | undefined, task: TerminalTask): Promise<void> {
  const study = await checked(given);
  const electron = await findElectron(task);
  if (electron) {
    const start = performance.now();
    const status = await run(electron, [packagePath(), ...(study ? [study] : [])], task.signal);
    if (status === 0 || performance.now() - start > START_MS) return;
  }
  if (task.signal.aborted) return;
  task.note("Electron is not available, so the app opens in your browser.");
  await serveUntilStopped({ study }, task, async (url) => (await import("open")).default(url));
}

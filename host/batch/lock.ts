import { readFile, stat, utimes, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError } from "../../core/errors.js";
import { explainFailure } from "../files.js";
import { codeOf, isAlive, remove } from "../held.js";

/** In ms. A holder on another machine can only be judged by how lately it touched the lock. */
const HEARTBEAT = 10_000;
const SILENCE = 120_000;

async function holderOf(path: string): Promise<string | undefined> {
  const [text, stats] = await Promise.all([readFile(path, "utf8"), stat(path)]).catch(() => []);
  const [, pid, host] = /^(\d+) (.*)$/.exec(text ?? "") ?? [];
  const isHeld = pid && stats && Date.now() - stats.mtimeMs < SILENCE && (host !== hostname() || isAlive(Number(pid)));
  return isHeld ? `process ${pid} on ${host}` : undefined;
}

/** One batch at a time in a folder. The lock of one that was killed is taken over. */
export async function withLock<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const path = join(folder, ".lock");
  const take = (): Promise<boolean> =>
    writeFile(path, `${process.pid} ${hostname()}`, { flag: "wx" }).then(
      () => true,
      (error: unknown) => (codeOf(error) === "EEXIST" ? false : Promise.reject(explainFailure(error, folder))),
    );
  while (!(await take())) {
    const holder = await holderOf(path);
    if (holder)
      throw new InputError({
        file: folder,
        cause: `Another batch is at work here, as ${holder}.`,
        remedy: "Wait for it, or choose another folder.",
      });
    await remove(path);
  }
  const heartbeat = setInterval(() => void utimes(path, new Date(), new Date()).catch(() => undefined), HEARTBEAT);
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    await remove(path);
  }
}

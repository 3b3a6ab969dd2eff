// Windows refuses to replace, rename or remove a file that another program has open, and so do its disks when they are
// shared with other systems. A virus scanner or an indexer lets go in a moment, so such an operation is tried again.
import { rm } from "node:fs/promises";
import { setTimeout as pause } from "node:timers/promises";
import { InputError, type Problem } from "../core/errors.js";

const PAUSES_MS = [10, 30, 100, 200, 400, 800, 1500];

export const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException | undefined)?.code ?? "";

/** Whether the process that holds something still runs. */
export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** Only EBUSY is certain. The other two also stand for a file that is protected. */
export const mayBeHeld = (error: unknown): boolean => ["EBUSY", "EPERM", "EACCES"].includes(codeOf(error));

export const HELD: Omit<Problem, "file"> = {
  cause: "Another program, such as Excel or a virus scanner, has this file open.",
  remedy: "Close it there, and try again.",
};

const HELD_OR_PROTECTED: typeof HELD = {
  cause: "Another program, such as Excel or a virus scanner, has this file open, or else it is protected from change.",
  remedy: "Close it there or check its permissions, and try again.",
};

/** `file` is the name that the user knows. */
export async function whenFree<T>(file: string, operation: () => Promise<T>): Promise<T> {
  for (let tries = 0; ; tries++) {
    try {
      return await operation();
    } catch (error) {
      if (!mayBeHeld(error)) throw error;
      if (tries === PAUSES_MS.length)
        throw new InputError({ file, ...(codeOf(error) === "EBUSY" ? HELD : HELD_OR_PROTECTED) });
      await pause(PAUSES_MS[tries]);
    }
  }
}

/** For the engine's threads, which never return to their event loop during a run. The last error stays as it is. */
export function whenFreeSync(operation: () => void): void {
  for (const milliseconds of PAUSES_MS) {
    try {
      return operation();
    } catch (error) {
      if (!mayBeHeld(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
    }
  }
  operation();
}

/** One that is missing already is no failure. */
export function remove(path: string, { recursive = false } = {}): Promise<void> {
  return whenFree(path, () => rm(path, { recursive, force: true }));
}

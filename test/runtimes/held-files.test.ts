// Windows is stood in for by a file system that refuses, as it does while another program has a file open.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test, vi } from "vitest";
import { diskStore } from "../../host/cache/disk.js";
import { checkOutputs, nodeFiles, writeAtomically } from "../../host/files.js";
import { remove } from "../../host/held.js";
import { listeningTask, scratchFolder } from "../support/run.js";

const { refusals, refusing } = vi.hoisted(() => {
  const refusals = new Map<string, { code: string; times: number }>();
  /** The module, with those of its functions failing that `refusals` names. */
  const refusing = (module: object, names: string[], fail: (error: Error) => unknown) => {
    const wrap =
      (name: string) =>
      (...args: unknown[]) => {
        const refusal = refusals.get(name);
        if (!refusal || refusal.times-- <= 0) return Reflect.get(module, name)(...args);
        return fail(Object.assign(new Error(refusal.code), { code: refusal.code }));
      };
    return { ...module, ...Object.fromEntries(names.map((name) => [name, wrap(name)])) };
  };
  return { refusals, refusing };
});
vi.mock("node:fs/promises", async (original) =>
  refusing(await original(), ["rename", "rm", "open", "readFile"], (error) => Promise.reject(error)),
);
vi.mock("node:fs", async (original) =>
  refusing(await original(), ["renameSync", "openSync"], (error) => {
    throw error;
  }),
);
vi.mock("node:timers/promises", () => ({ setTimeout: async () => undefined }));

const refuse = (name: string, code: string, times = Infinity) => refusals.set(name, { code, times });
beforeEach(() => refusals.clear());

function earlierTable() {
  const folder = scratchFolder();
  writeFileSync(join(folder, "peaks.csv"), "old");
  return { folder, file: join(folder, "peaks.csv") };
}

test.each(["EPERM", "EBUSY", "EACCES"])("a file that gives %s for a moment is replaced, and removed", async (code) => {
  const { file } = earlierTable();
  refuse("rename", code, 3);
  await writeAtomically(file, "new");
  expect(readFileSync(file, "utf8")).toBe("new");
  refuse("rm", code, 3);
  await remove(file);
  expect(existsSync(file)).toBe(false);
});

test.each(["EPERM", "EBUSY", "EACCES"])("one that keeps giving %s is named as open, and stays whole", async (code) => {
  const { folder, file } = earlierTable();
  refuse("rename", code);
  await expect(writeAtomically(file, "new")).rejects.toMatchObject({
    problem: { file, cause: expect.stringMatching(/Another program.*has this file open/) },
  });
  expect([readdirSync(folder), readFileSync(file, "utf8")]).toEqual([["peaks.csv"], "old"]);
});

test("another failure is not tried again", async () => {
  refuse("rename", "ENOSPC", 1);
  await expect(writeAtomically(earlierTable().file, "new")).rejects.toThrow(/disk is full/);
});

test("an output that is open elsewhere is refused before the work, but not one that is only read-only", async () => {
  const { file } = earlierTable();
  refuse("open", "EBUSY");
  await expect(checkOutputs([file], [])).rejects.toThrow(/peaks\.csv: Another program/);
  refuse("open", "EACCES");
  await expect(checkOutputs([file], [])).resolves.toBeUndefined();
});

test("an input that is open elsewhere is named as that", async () => {
  refuse("readFile", "EBUSY");
  await expect(nodeFiles.read(earlierTable().file)).rejects.toThrow(/peaks\.csv: Another program/);
});

test("the cache waits for a scanner, and does not take an entry that is held for a damaged one", () => {
  const task = listeningTask();
  const store = diskStore({ folder: scratchFolder(), maxBytes: 1e6 }, task);
  refuse("renameSync", "EPERM", 2);
  store.put("key", [1, 2]);
  refuse("openSync", "EBUSY", 1);
  expect([store.get("key"), store.get("key"), task.warnings]).toEqual([undefined, [1, 2], []]);
  expect(task.notes).toEqual([expect.stringMatching(/could not be opened/)]);
});

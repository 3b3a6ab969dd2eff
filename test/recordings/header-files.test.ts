import { expect, test } from "vitest";
import { inspectFile } from "../../core/inspect/index.js";
import { memoryFiles } from "../formats/support.js";
import { listeningTask } from "../support/run.js";
import { openFrom } from "./helpers.js";

test.each([
  ["a.lay", "Persyst"],
  ["a.DAP", "Curry"],
  ["a.hea", "WFDB"],
])("samples beside %s are refused as %s", async (header, format) => {
  const contents = { "a.dat": new Uint8Array(64), [header]: "" };
  await expect(openFrom(contents)).rejects.toThrow(`format of ${format}`);
  await expect(inspectFile(memoryFiles(contents), "a.dat", {}, listeningTask())).rejects.toThrow(`format of ${format}`);
});

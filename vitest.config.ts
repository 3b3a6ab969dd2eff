import { defineConfig } from "vitest/config";
import { parseCLI } from "vitest/node";

// The end of a file's name says which set it is in.
const [REFERENCE, END_TO_END] = ["test/**/*.reference.test.ts", "test/**/*.e2e.test.ts"];
const SETS = [
  { name: "quick", include: ["test/**/*.test.ts"], exclude: [REFERENCE, END_TO_END] },
  { name: "reference", include: [REFERENCE] },
  { name: "e2e", include: [END_TO_END] },
];
const COMMON = {
  setupFiles: ["test/support/setup.ts"],
  // A bound on hangs, not a measure of speed: the benchmarks measure that.
  testTimeout: 300_000,
  hookTimeout: 300_000,
};

// A run that names neither files nor a set is of the quick set.
const { filter, options } = parseCLI(["vitest", ...process.argv.slice(2)]);
const sets = filter.length > 0 || options.project ? SETS : SETS.slice(0, 1);

export default defineConfig({
  test: {
    projects: sets.map((set) => ({ test: { ...set, ...COMMON } })),
    // Solving uses every core already, but many tests run on one.
    maxWorkers: 2,
  },
});

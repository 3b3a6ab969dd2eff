import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: ["test/support/setup.ts"],
    // Solving uses every core already, but many tests run on one.
    maxWorkers: 2,
    // A bound on hangs, not a measure of speed: the benchmarks measure that.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});

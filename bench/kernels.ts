// One thread's rates, beside those that hand-tuned WebAssembly loops reached on the same kind of processor, in cache.
import { FORMULATIONS } from "../core/forward/bem/formulations/index.js";
import { integrate } from "../core/forward/bem/integrals/matrix.js";
import { QUADRATURES } from "../core/forward/bem/integrals/panels.js";
import { BEM_ROUTINES } from "../core/forward/bem/routines.js";
import { openBlock } from "../core/linalg/blocks.js";
import { gemm } from "../core/linalg/dense/gemm.js";
import { columnMajor, transposed } from "../core/linalg/matrix.js";
import { makeThread } from "../core/parallel/thread.js";
import { compiledKernels } from "../host/engine/engine.js";
import { sphereHead, THREE_LAYERS } from "../testbed/heads.js";
import { printHeader, printRow } from "./support/jobs.js";

const BASELINE = { gemm: 49, pairs: 189 };

function bestSeconds(work: () => void, repeats: number): number {
  let best = Infinity;
  for (let k = 0; k < repeats; k++) {
    const start = performance.now();
    work();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}

function report(name: string, rate: number, unit: string, baseline: number): void {
  printRow(name, `${rate.toFixed(0)} ${unit}`, `${((100 * rate) / baseline).toFixed(0)} % of ${baseline}`);
}

export function run(): Promise<void> {
  const thread = makeThread(compiledKernels(), BEM_ROUTINES);
  printHeader("one thread, single precision", "rate", "of the baseline");
  const n = 1536;
  const [a, b, c] = [0, 1, 2].map(() => columnMajor(n, n));
  for (const { data } of [a, b]) data.fill(0.5);
  report(
    `GEMM, n = ${n}, with copying and packing`,
    (2e-9 * n ** 3) / bestSeconds(() => gemm(thread, c, 1, a, transposed(b)), 10),
    "GFLOP/s",
    BASELINE.gemm,
  );

  // Two layers: the brain's 642 potentials and 1,280 currents come first, then the scalp's potentials.
  const { system } = FORMULATIONS.symmetric(sphereHead([THREE_LAYERS[0], THREE_LAYERS[2]], 3), QUADRATURES.standard);
  const matrix = integrate(thread, system, QUADRATURES.standard.fineness, true);
  const range = (start: number, count: number): Int32Array => new Int32Array(count).map((_, k) => start + k);
  const [potentials, currents] = [range(0, 642), range(642, 1280)];
  for (const [name, rows, columns] of [
    ["S", currents, currents],
    ["D", currents, potentials],
    ["N", potentials, potentials],
  ] as const) {
    const seconds = bestSeconds(
      () => thread.scratch.scope(() => openBlock(thread, matrix, rows, columns, true).entries()),
      30,
    );
    report(`far pairs of ${name}, summed into the matrix`, (1e-6 * 1280 ** 2) / seconds, "million/s", BASELINE.pairs);
  }
  return Promise.resolve();
}

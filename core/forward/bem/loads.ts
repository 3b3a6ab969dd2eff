import { pointAt } from "../../geometry/vector.js";
import { fillBlock, type BlockMatrix } from "../../linalg/blocks.js";
import { part, rowMajor, transposed, type Matrix } from "../../linalg/matrix.js";
import { forEach, share } from "../../parallel/team.js";
import type { Thread } from "../../parallel/thread.js";
import type { Load } from "./formulation.js";
import { integrate } from "./integrals/matrix.js";
import { pointPanels } from "./integrals/panels.js";
import { chargeSpace } from "./space.js";
import { SystemBuilder, type System } from "./system.js";

const ROWS_AT_ONCE = 4096;

function count(start: number, end: number): Int32Array {
  return new Int32Array(end - start).map((_, i) => start + i);
}

export function probeJob(
  thread: Thread,
  { matrix, out, parts }: { matrix: BlockMatrix; out: Matrix; parts: number },
  index: number,
): void {
  const [start, end] = share(out.rows, parts, index);
  fillBlock(
    thread,
    matrix,
    count(out.rows, matrix.shape.size),
    count(start, end),
    transposed(part(out, start, end, 0, out.columns)),
  );
}

/** A probe is a row of a larger system, in which each electrode is one more unknown: a point charge. */
function fillProbes(thread: Thread, system: System, loads: readonly Load[], out: Matrix): void {
  const builder = new SystemBuilder(false);
  for (let i = 0; i < system.shape.size; i++) builder.addUnknown(pointAt(system.shape.points, i));
  const probes = loads.flatMap(({ probe }) => {
    const unknown = builder.addUnknown(probe?.position ?? [0, 0, 0]);
    return probe ? [{ ...probe, unknown }] : [];
  });
  for (const layers of new Set(probes.map((probe) => probe.layers))) {
    const alike = probes.filter((probe) => probe.layers === layers);
    const panels = pointPanels(
      alike.flatMap(({ position }) => position),
      alike[0].medium.map,
    );
    const space = chargeSpace(
      panels,
      alike.map(({ unknown }, panel) => ({ unknown, panel, value: 1 })),
    );
    builder.addInteractions([{ space, factor: 1 }], layers, 1);
  }
  const parts = Math.ceil(out.rows / ROWS_AT_ONCE);
  forEach(thread, probeJob, { matrix: integrate(thread, builder.finish(), 1, false), out, parts }, parts);
}

/** One column for each load, less their mean, so that as much current leaves the head as enters. Rows are scaled. */
export function rightHandSides(thread: Thread, system: System, loads: readonly Load[], scale: Float32Array): Matrix {
  const k = loads.length;
  const out = rowMajor(system.shape.size, k);
  const { data } = out;
  if (loads.some(({ probe }) => probe)) fillProbes(thread, system, loads, out);
  loads.forEach(({ entries = [] }, j) => entries.forEach(({ row, value }) => (data[row * k + j] += value)));
  for (let i = 0; i < out.rows; i++) {
    let mean = 0;
    for (let j = 0; j < k; j++) mean += data[i * k + j] / k;
    for (let j = 0; j < k; j++) data[i * k + j] = scale[i] * (data[i * k + j] - mean);
  }
  return out;
}

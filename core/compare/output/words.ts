// Comparisons and their models, in words.
import type { RunStats } from "../../forward/pipeline.js";
import { principalValues } from "../../head/checks/conductivities.js";
import { wholeTissueName } from "../../head/checks/names.js";
import { conducts } from "../../head/head.js";
import type { Model } from "../../head/model.js";
import { alignedColumns, counted, listed } from "../../words.js";
import type { Comparison } from "../index.js";
import { measuresOf, sampleInWords, summaryInWords, titleOf } from "../summary.js";

export function describeSolved({ head }: Model, { formulation, solver, unknowns }: RunStats): string {
  const tissues = head.tissues.filter(conducts).map(({ name, conductivity }) => {
    const values = principalValues(conductivity).map((value) => Number(value.toPrecision(3)));
    return wholeTissueName(name) === name ? `${name} ${values.join("/")}` : `${wholeTissueName(name)} in regions`;
  });
  const wires = head.fibers?.length ? `, with ${counted(head.fibers.length, "wire")}` : "";
  return `S/m: ${listed([...new Set(tissues)], 12)}${wires}. ${counted(head.surfaces.length, "surface")}, ${counted(unknowns, "unknown")}, ${formulation} formulation, ${solver} solver.`;
}

/** A few lines for a terminal. */
export function describeComparison({ reference, pairs }: Comparison): string {
  const measures = measuresOf(pairs[0]);
  const rows = pairs.map((pair) => [pair.label, ...measures.map((measure) => summaryInWords(measure, pair))]);
  return `Against ${reference}, over ${counted(pairs[0].rdm.length, "source")} (median / 95th percentile / greatest).${sampleInWords(pairs[0])}
${alignedColumns([["", ...measures.map(titleOf)], ...rows])}`;
}

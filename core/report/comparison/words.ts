// Comparisons and their models, in words.
import type { Comparison } from "../../compare/index.js";
import { measuresOf, summarise, summaryInWords, titleOf } from "../../compare/summary.js";
import type { RunStats } from "../../forward/bem/solve/run.js";
import { typicalSpacing } from "../../geometry/neighbours.js";
import { wholeTissueName } from "../../head/checks/names.js";
import { principalValues } from "../../model/conductivity.js";
import { conducts } from "../../model/head.js";
import type { Model } from "../../model/model.js";
import { inMm } from "../../units.js";
import { alignedColumns, counted, listed, withCommas } from "../../words.js";

export function describeSolved({ head }: Model, { formulation, solver, unknowns }: RunStats): string {
  const tissues = head.tissues.filter(conducts).map(({ name, conductivity }) => {
    const given =
      conductivity.kind === "shell" ? [conductivity.radial, conductivity.tangential] : principalValues(conductivity);
    const values = given.map((value) => Number(value.toPrecision(3)));
    return wholeTissueName(name) === name ? `${name} ${values.join("/")}` : `${wholeTissueName(name)} in regions`;
  });
  const wires = head.fibers?.length ? `, with ${counted(head.fibers.length, "wire")}` : "";
  return (
    `S/m: ${listed([...new Set(tissues)], 12)}${wires}. ${counted(head.surfaces.length, "surface")}, ` +
    `${counted(unknowns, "unknown")}, ${formulation} formulation, ${solver} solver.`
  );
}

/** What a table of the pairs holds. */
export function tableCaption({ sources, pairs: [{ rdm, shift }] }: Comparison): string {
  const sentences = [
    `Over ${counted(rdm.length, "source")}: median / 95th percentile / greatest, and for the ratio its median and range.`,
  ];
  const tried = shift && summarise(shift).count;
  if (tried && tried < summarise(rdm).count)
    sentences.push(`The shift is of ${withCommas(tried)} of them, evenly spread.`);
  const spacing = sources && rdm.length > 1 && (sources.spacing ?? typicalSpacing(sources.positions));
  if (spacing) sentences.push(`They are about ${inMm(spacing)} apart, so a shift of under half that reads as 0.`);
  return sentences.join(" ");
}

/** A few lines for a terminal. */
export function describeComparison(comparison: Comparison): string {
  const { reference, pairs } = comparison;
  const measures = measuresOf(pairs[0]);
  const rows = pairs.map((pair) => [pair.label, ...measures.map((measure) => summaryInWords(measure, pair))]);
  return `${alignedColumns([[`Against ${reference}`, ...measures.map(titleOf)], ...rows])}\n${tableCaption(comparison)}`;
}

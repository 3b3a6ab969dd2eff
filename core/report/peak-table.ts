import { writeTable } from "../formats/text/table.js";
import { hasPlace, milestones, type Result } from "../localize/result/result.js";
import { placeOrFaint } from "./words.js";

const HEADER =
  "label latency time_s method x_mm y_mm z_mm place value unit moment_nAm goodness_of_fit radius95_mm events verdict";

/** A row for each finding's latencies, and for each of its cross-checks. Without a place, they hold no peak. */
export function writePeakTable(result: Result, separator: "\t" | ","): string {
  const short = (value: number): number => Number(value.toPrecision(5));
  const rows = result.findings.flatMap((finding) => {
    const own = milestones(finding);
    const lead = own.findLast(({ peak }) => peak.time === finding.peak.time) ?? own[0];
    const others = finding.uncertainty?.crossChecks.map((peak) => ({ name: lead.name, peak })) ?? [];
    return [...own, ...others].map((row) => [
      ...[finding.label, row.name, row.peak.time, row.peak.method],
      ...[
        ...row.peak.position.map(short),
        ...[placeOrFaint(finding, row.peak) ?? "", short(row.peak.value), row.peak.valueUnit],
        ...[short(1e9 * row.peak.moment), short(row.peak.goodnessOfFit)],
        row === lead && finding.uncertainty ? short(finding.uncertainty.radius) : "",
      ].map((cell) => (hasPlace(finding) ? cell : "")),
      ...[finding.events ?? "", finding.verdict],
    ]);
  });
  // The byte-order mark tells a spreadsheet that the text is UTF-8.
  return `\uFEFF${writeTable([HEADER.split(" "), ...rows], separator)}`;
}

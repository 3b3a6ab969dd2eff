import type { SourcesView } from "../host/service/views.js";
import type { Message } from "./words.js";

/** Those that bear on this finding alone, or on all that are made from its marks. */
export function warningsOf({ average }: SourcesView, index: number, warnings: readonly Message[]): Message[] {
  const { label, markLabel } = average.observations[index];
  return warnings.filter(({ about }) => typeof about === "object" && [label, markLabel].includes(about.label));
}

/** What holds for every result from a head and a cap, such as that they are templates, is no doubt about a finding. */
export function doubtfulFindings(found: SourcesView, warnings: readonly Message[]): number[] {
  return found.result.findings.flatMap(({ verdict }, index) =>
    verdict !== "localized" || warningsOf(found, index, warnings).length > 0 ? [index] : [],
  );
}

import { InputError } from "../errors.js";
import { baseName } from "../formats/files.js";
import { writeTable } from "../formats/text/table.js";
import { hasPlace, type Result } from "../localize/result/result.js";

/** "refused" is bad input, "failed" a fault of ours or of the machine, and "stopped" a job that was ended from outside. */
export type State = "done" | "refused" | "failed" | "stopped" | "waiting";

/** They stand at the table's end, so that the older columns keep their places. */
const REMARKS = ["verdict", "reason", "doubts"] as const;

export type Figures = Partial<Record<(typeof FIGURES | typeof REMARKS)[number], string | number>>;

export interface Outcome {
  readonly state: State;
  readonly message?: string;
  /** A row for each finding, or one for a leadfield. */
  readonly figures?: readonly Figures[];
}

/** A member of a cohort, and how far it has come. */
export interface Entry {
  readonly subject: string;
  /** It tells the rows of one subject apart. */
  readonly recording?: string;
  /** Within the batch's folder. */
  readonly folder: string;
  outcome: Outcome;
}

const FIGURES = [
  "head",
  "electrodes",
  "sources",
  "finding",
  "events",
  "x_mm",
  "y_mm",
  "z_mm",
  "space",
  "place",
  "goodness_of_fit",
  "radius_95_mm",
  "warnings",
  "seconds",
] as const;

/** The outcome of a subject whose work threw. */
export function outcomeOf(error: unknown): Outcome {
  if (error instanceof InputError) return { state: "refused", message: error.message };
  return { state: "failed", message: error instanceof Error ? error.message : String(error) };
}

export function figuresOf({ findings, head, channels, space }: Result): Figures[] {
  const rounded = (value: number, digits = 1): number => Number(value.toFixed(digits));
  return findings.map(({ label, verdict, reason, events, peak, uncertainty }) => ({
    head: head.template ? "template" : "own",
    electrodes: channels.used.length,
    sources: head.sources,
    finding: label,
    events,
    space: space ?? "own",
    verdict,
    reason,
    ...(hasPlace({ verdict }) && {
      x_mm: rounded(peak.position[0]),
      y_mm: rounded(peak.position[1]),
      z_mm: rounded(peak.position[2]),
      place: peak.place,
      goodness_of_fit: rounded(peak.goodnessOfFit, 3),
      radius_95_mm: uncertainty && rounded(uncertainty.radius),
    }),
  }));
}

export function summaryTable(entries: readonly Entry[]): string {
  const rows = entries.flatMap(
    ({ subject, folder, recording = "", outcome: { state, message = "", figures = [{}] } }) =>
      figures.map((each) => [
        subject,
        state,
        ...FIGURES.map((key) => each[key] ?? ""),
        folder,
        message,
        baseName(recording),
        ...REMARKS.map((key) => each[key] ?? ""),
      ]),
  );
  return writeTable([["subject", "status", ...FIGURES, "folder", "message", "recording", ...REMARKS], ...rows], "\t");
}

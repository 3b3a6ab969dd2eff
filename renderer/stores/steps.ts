// How each step of the work stands, in a word and a line.
import { defineStore } from "pinia";
import { computed } from "vue";
import { baseName } from "../../core/formats/files.js";
import type { ResultFinding } from "../../core/localize/result/result.js";
import { likelyPlace, VERDICT_NAMES } from "../../core/report/words.js";
import { counted } from "../../core/words.js";
import { capitalised } from "../words.js";
import { useDocument } from "./document.js";
import { usePipeline } from "./pipeline.js";
import { fresh, type Stage, type Status } from "./stage.js";
import type { Screen } from "./view.js";

interface Step {
  readonly screen: Screen;
  readonly title: string;
  readonly status: Status;
  readonly line: string;
  /** Done, but not to be passed over. */
  readonly needsCare?: boolean;
}

/** The lobe of a finding that is localised, and else its verdict. */
function inBrief(finding: ResultFinding): string {
  const place = finding.verdict === "localized" ? likelyPlace(finding) : undefined;
  return place ? capitalised(place.replace(/( \(|, [a-z]).*/, "")) : VERDICT_NAMES[finding.verdict];
}

export const useSteps = defineStore("steps", () => {
  const doc = useDocument();
  const pipeline = usePipeline();

  function step<Value>(
    screen: Screen,
    stage: Stage<Value>,
    lines: { waiting: string; todo: string; done(value: Value): string },
    isDoubtful?: (value: Value) => boolean,
  ): Step {
    const { status, value } = stage;
    const others = { ...lines, running: "Working…", stale: "Out of date", failed: "Needs attention" };
    const line = status === "done" ? lines.done(value as Value) : others[status];
    return {
      screen,
      title: capitalised(screen),
      status,
      line,
      needsCare: status === "done" && isDoubtful?.(value as Value),
    };
  }

  function headStep(): Step {
    const problems = fresh(pipeline.head)?.problems.length;
    const usual = step("head", pipeline.head, {
      waiting: "",
      todo: "Not checked",
      done: ({ tissues }) => (doc.head.template ? "Built-in head" : `Own head, ${counted(tissues.length, "tissue")}`),
    });
    const { length: warnings } = pipeline.head.warnings;
    if (warnings > 0 && !problems) return { ...usual, line: counted(warnings, "warning"), needsCare: true };
    return problems ? { ...usual, status: "failed", line: counted(problems, "problem") } : usual;
  }

  function recordingStep(): Step {
    const usual = step("recording", pipeline.recording, {
      waiting: "Open an EEG",
      todo: "Not read",
      done: () => baseName(doc.analysis.recording ?? ""),
    });
    if (usual.status !== "done") return usual;
    if (pipeline.average.status === "failed") return { ...usual, status: "failed", line: "Needs attention" };
    return pipeline.hasTarget
      ? usual
      : { ...usual, status: "todo", line: pipeline.recording.value?.evoked ? "Choose an instant" : "Mark the spikes" };
  }

  const all = computed(() => [
    headStep(),
    step(
      "electrodes",
      pipeline.model,
      {
        waiting: "Needs the head",
        todo: "Not placed",
        done: ({ electrodes, origin, unmatched }) =>
          unmatched.length > 0
            ? `${counted(unmatched.length, "channel")} unmatched`
            : `${electrodes.length} ${origin} positions`,
      },
      ({ unmatched }) => unmatched.length > 0,
    ),
    step("leadfield", pipeline.leadfield, {
      waiting: "Needs electrodes",
      todo: "Ready to compute",
      done: () => "Computed",
    }),
    recordingStep(),
    step(
      "sources",
      pipeline.sources,
      {
        waiting: pipeline.hasTarget ? "Needs electrodes" : "Needs the recording",
        todo: "Ready to find",
        done: ({ result }) => inBrief(result.findings[0]),
      },
      ({ result }) => result.findings.some(({ verdict }) => verdict !== "localized"),
    ),
    step("report", pipeline.report, {
      waiting: "Needs sources",
      todo: "Ready to preview",
      done: () => "Ready to save",
    }),
  ]);

  return { all };
});

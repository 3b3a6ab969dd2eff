// How each step of the work stands, in a word and a line.
import { defineStore } from "pinia";
import { computed } from "vue";
import { baseName } from "../../core/formats/files.js";
import type { ResultFinding } from "../../core/localize/result/result.js";
import { likelyPlace, VERDICT_NAMES } from "../../core/report/words.js";
import { counted } from "../../core/words.js";
import type { HeadView, SourcesView } from "../../host/service/views.js";
import { doubtfulFindings } from "../findings.js";
import { capitalised, type Message } from "../words.js";
import { useDocument } from "./document.js";
import { usePipeline } from "./pipeline.js";
import { fresh, type Stage, type Status } from "./stage.js";
import { useView, type Screen } from "./view.js";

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
  const view = useView();

  /** A tick means that all is well, so a step that is warned of has none. `doubt` says what else is amiss. */
  function step<Value>(
    screen: Screen,
    stage: Stage<Value>,
    lines: { waiting: string; todo: string; done(value: Value): string; doubt?(value: Value): string | false },
    warnings: readonly Message[] = [],
  ): Step {
    const { status } = stage;
    const value = stage.value as Value;
    const others = { ...lines, running: "Working…", stale: "Out of date", failed: "Needs attention" };
    const isWarned = warnings.length > 0 && (status === "done" || status === "todo");
    const isRefused = status !== "failed" && [...view.refused.values()].includes(screen);
    const doubt =
      (isRefused && "A value is refused") ||
      (status === "done" && lines.doubt?.(value)) ||
      (isWarned && counted(warnings.length, "warning"));
    const line = doubt || (status === "done" ? lines.done(value) : others[status]);
    return { screen, title: capitalised(screen), status, line, needsCare: Boolean(doubt) };
  }

  function headStep(): Step {
    const problems = fresh(pipeline.head)?.problems.length;
    if (problems) return { screen: "head", title: "Head", status: "failed", line: counted(problems, "problem") };
    const done = ({ tissues }: HeadView): string =>
      doc.head.template ? "Built-in head" : `Own head, ${counted(tissues.length, "tissue")}`;
    return step("head", pipeline.head, { waiting: "", todo: "Not checked", done }, pipeline.head.warnings);
  }

  function recordingStep(): Step {
    const lines = { waiting: "Open an EEG", todo: "Not read", done: () => baseName(doc.analysis.recording ?? "") };
    const usual = step("recording", pipeline.recording, lines, pipeline.warnings.recording);
    if (usual.status !== "done") return usual;
    if (pipeline.average.status === "failed")
      return { ...usual, status: "failed", line: "Needs attention", needsCare: false };
    if (pipeline.average.status === "running") return { ...usual, status: "running" };
    return pipeline.hasTarget
      ? usual
      : { ...usual, status: "todo", line: pipeline.recording.value?.evoked ? "Choose an instant" : "Mark the spikes" };
  }

  /** Of the finding that is shown, by its label if there are several. */
  function findingInBrief({ result: { findings } }: SourcesView): string {
    const finding = findings[view.finding] ?? findings[0];
    return findings.length > 1 ? `${finding.label}: ${inBrief(finding)}` : inBrief(finding);
  }

  const all = computed(() => [
    headStep(),
    step(
      "electrodes",
      pipeline.model,
      {
        waiting: "Needs the head",
        todo: "Not placed",
        done: ({ electrodes, origin }) => `${electrodes.length} ${origin} positions`,
        doubt: ({ unmatched }) => unmatched.length > 0 && `${counted(unmatched.length, "channel")} unmatched`,
      },
      pipeline.warnings.electrodes,
    ),
    step(
      "leadfield",
      pipeline.leadfield,
      { waiting: "Needs electrodes", todo: "Ready to compute", done: () => "Computed" },
      pipeline.warnings.leadfield,
    ),
    recordingStep(),
    step("sources", pipeline.sources, {
      waiting: pipeline.hasTarget ? "Needs electrodes" : "Needs the recording",
      todo: "Ready to find",
      done: findingInBrief,
      doubt: (found) => doubtfulFindings(found, pipeline.sources.warnings).length > 0 && findingInBrief(found),
    }),
    step("report", pipeline.report, {
      waiting: "Needs sources",
      todo: "Ready to preview",
      done: () => "Ready to save",
    }),
  ]);

  return { all };
});

// The stages from a study to its report. The quick ones follow every change, and the long ones wait to be asked.
import { defineStore } from "pinia";
import { computed, ref } from "vue";
import { UNKNOWN_AXES, type HeadAxes } from "../../core/localize/places/axes.js";
import {
  averageKey,
  hasTarget,
  headKey,
  leadfieldKey,
  modelKey,
  recordingKey,
  sourcesKey,
} from "../../host/service/keys.js";
import { electrodeOptions } from "../../host/service/study-paths.js";
import { call } from "../service.js";
import { unsaid, type Message } from "../words.js";
import { useDocument } from "./document.js";
import { fresh, makeStage } from "./stage.js";
import { useView } from "./view.js";

export const usePipeline = defineStore("pipeline", () => {
  const doc = useDocument();
  const view = useView();
  const namePatient = ref(false);
  const always = (): boolean => true;

  const whichRecording = (): unknown => [doc.analysis.recording, doc.analysis.condition];

  const head = makeStage({
    title: "Checking the head",
    key: () => headKey(doc.study),
    work: (options) => call("head", { study: doc.study }, options),
    isDue: always,
  });
  const recording = makeStage({
    title: "Opening the recording",
    key: () => doc.analysis.recording && recordingKey(doc.analysis),
    about: whichRecording,
    work: (options) => call("recording", { analysis: doc.analysis }, options),
    isDue: always,
  });
  const model = makeStage({
    title: "Placing the electrodes",
    key: () => fresh(head)?.tissues.length && modelKey(doc.study),
    work: (options) => call("model", { study: doc.study }, options),
    isDue: always,
  });
  const prediction = makeStage({
    title: "Predicting the cost",
    key: () => fresh(model) && leadfieldKey(doc.study),
    work: (options) => call("predict", { study: doc.study }, options),
    isDue: () => view.screen === "leadfield",
  });
  const leadfield = makeStage({
    title: "Computing the leadfield",
    key: () => fresh(model) && leadfieldKey(doc.study),
    work: (options) => call("leadfield", { study: doc.study }, options),
  });
  const electrodes = computed(
    () =>
      fresh(model)?.electrodes.map(({ name, position }) => ({
        name,
        position: [...position] as [number, number, number],
      })) ?? [],
  );
  const average = makeStage({
    title: "Averaging",
    key: () => hasTarget(doc.analysis) && fresh(model) && [electrodes.value, averageKey(doc.analysis)],
    about: whichRecording,
    work: (options) => call("average", { analysis: doc.analysis, electrodes: electrodes.value }, options),
    isDue: always,
  });
  const sources = makeStage({
    title: "Finding the source",
    key: () => hasTarget(doc.analysis) && fresh(model) && sourcesKey(doc.study),
    work: (options) => call("sources", { study: doc.study }, options),
  });
  const report = makeStage({
    title: "Drawing the report",
    key: () => fresh(sources) && [sourcesKey(doc.study), namePatient.value],
    async work(options) {
      const html = await call("report", { study: doc.study, namePatient: namePatient.value }, options);
      return call("preview", { html });
    },
    isDue: () => view.screen === "report",
  });

  const axes = computed<HeadAxes>(() => (fresh(model) ?? head.value)?.axes ?? UNKNOWN_AXES);

  /** Placing the electrodes reads the head and the recording and places the sources too. Each step has its own warnings. */
  const warnings = computed(() => {
    const isOfNames = ({ actions }: Message): boolean => actions?.[0]?.setting === "analysis.rename";
    const ofRecording = recording.warnings.filter((warning) => !isOfNames(warning));
    const ofModel = unsaid(model.warnings, [...head.warnings, ...ofRecording]);
    const ofSources = ofModel.filter(({ about }) => about === "sources");
    return {
      electrodes: unsaid(ofModel, ofSources),
      leadfield: [...ofSources, ...unsaid(leadfield.warnings, model.warnings)],
      recording: [...ofRecording, ...unsaid(average.warnings, recording.warnings)],
    };
  });

  /** Those of the study or, if it names no file, what holds for the positions that come with its recording. */
  const positions = computed(() => {
    const [own, file] = [electrodeOptions(doc.study), recording.value?.positionsFile];
    return own.file || !file ? own : { file, align: doc.head.template ? ("scaled" as const) : ("rigid" as const) };
  });

  /** Runs all that the sources need, and stops at the first stage that fails. */
  async function findSources(): Promise<void> {
    if (view.screen !== "report") view.screen = "sources";
    for (const next of [head, model, leadfield, sources]) if (!(await next.run())) return;
  }

  return {
    head,
    recording,
    model,
    prediction,
    leadfield,
    average,
    sources,
    report,
    warnings,
    positions,
    namePatient,
    hasTarget: computed(() => hasTarget(doc.analysis)),
    electrodes,
    axes,
    findSources,
  };
});

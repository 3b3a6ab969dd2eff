<script setup lang="ts">
import { computed, useTemplateRef } from "vue";
import StageMessages from "../components/StageMessages.vue";
import StepLayout from "../components/StepLayout.vue";
import WorkInProgress from "../components/WorkInProgress.vue";
import { OUTPUTS } from "../output-names.js";
import { call } from "../service.js";
import { useDocument } from "../stores/document.js";
import { useOutputs } from "../stores/outputs.js";
import { usePipeline } from "../stores/pipeline.js";
import { fresh } from "../stores/stage.js";
import SourcesNeeded from "./sources/SourcesNeeded.vue";

const doc = useDocument();
const pipeline = usePipeline();
const outputs = useOutputs();
const address = computed(() => fresh(pipeline.report));
const preview = useTemplateRef("preview");

function save(what: "report" | "result" | "map", title: string): Promise<void> {
  const { study } = doc;
  const { namePatient } = pipeline;
  return outputs.write(
    title,
    OUTPUTS[what],
    (path) => (options) => call("saveFindings", { study, namePatient, path, what }, options),
  );
}
</script>

<template>
  <StepLayout title="Report">
    <iframe v-if="address" ref="preview" :src="address" title="The report" sandbox="allow-same-origin allow-modals" />
    <WorkInProgress v-else-if="pipeline.report.status === 'running'" />
    <div v-else-if="pipeline.sources.status === 'done'" class="empty"><h2>The report has not been drawn</h2></div>
    <SourcesNeeded v-else />
    <template #panel>
      <StageMessages :stage="pipeline.report" :said="[...pipeline.sources.warnings, ...pipeline.sources.notes]" />
      <section class="stack">
        <h2>Report</h2>
        <p class="hint">
          One file with its pictures inside, laid out for A4. It has room for the history and your conclusion.
        </p>
        <label class="row"
          ><input v-model="pipeline.namePatient" type="checkbox" /> Name the patient, as the recording does</label
        >
        <button :disabled="!address" @click="preview?.contentWindow?.print()">Print, or save as PDF…</button>
      </section>
      <section class="stack">
        <h2>For other programs</h2>
        <button :disabled="!address" @click="save('result', 'Save the numbers')">Save the numbers (JSON)…</button>
        <button :disabled="!address" @click="save('map', 'Save the source map')">Save the source map…</button>
        <p class="hint">
          The map's name chooses its format: .nii.gz for neuronavigation, .gii, -vl.stc, or .csv for the peaks.
        </p>
      </section>
    </template>
    <template #next>
      <button class="primary" :disabled="!address" @click="save('report', 'Save the report')">Save the report…</button>
    </template>
  </StepLayout>
</template>

<style scoped>
iframe {
  flex: 1;
  border: 0;
  background: #fff;
  color-scheme: light;
}
</style>

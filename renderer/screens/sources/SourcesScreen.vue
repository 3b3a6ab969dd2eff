<script setup lang="ts">
import { computed, ref, watch } from "vue";
import { hasPlace } from "../../../core/localize/result/result.js";
import { listed } from "../../../core/words.js";
import ChoiceField from "../../components/ChoiceField.vue";
import RangeField from "../../components/RangeField.vue";
import StageMessages from "../../components/StageMessages.vue";
import StepLayout from "../../components/StepLayout.vue";
import { USUAL_THRESHOLD } from "../../components/source-map.js";
import { doubtfulFindings, warningsOf } from "../../findings.js";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";
import { useView } from "../../stores/view.js";
import FindingPanel from "./FindingPanel.vue";
import InversePanel from "./InversePanel.vue";
import SourceViews from "./SourceViews.vue";
import SourcesNeeded from "./SourcesNeeded.vue";

const doc = useDocument();
const pipeline = usePipeline();
const view = useView();
const found = computed(() => fresh(pipeline.sources));
const index = computed(() => (view.finding < (found.value?.findings.length ?? 0) ? view.finding : 0));
/** Those of the finding that is shown come first, and those of the others are left out. */
const warnings = computed(() => {
  const all = pipeline.sources.warnings;
  return [
    ...(found.value ? warningsOf(found.value, index.value, all) : []),
    ...all.filter(({ about }) => typeof about !== "object"),
  ];
});
const otherDoubts = computed(() =>
  found.value
    ? doubtfulFindings(found.value, pipeline.sources.warnings)
        .filter((i) => i !== index.value)
        .map((i) => `“${found.value?.result.findings[i].label}”`)
    : [],
);
const threshold = computed({
  get: () => doc.display.threshold ?? USUAL_THRESHOLD,
  set: (share) => doc.changeDisplay({ threshold: share }),
});
const shown = ref(["peak", "dipole", "region"]);
const isPlaced = computed(() => found.value !== undefined && hasPlace(found.value.result.findings[index.value]));
/** A map looks like a source, so without a place it is drawn only on request, and for that finding alone. */
const isRevealed = ref(false);
watch([found, index], () => (isRevealed.value = false));
const showsMap = computed(() => isPlaced.value || isRevealed.value);
const views = ref<InstanceType<typeof SourceViews>>();
const MARKERS = { peak: "Peak", dipole: "Dipole", region: "95 % region" };
</script>

<template>
  <StepLayout title="Sources">
    <SourceViews
      v-if="found && pipeline.head.value && pipeline.model.value"
      ref="views"
      :key="index"
      v-bind="{ found, index, threshold, shown, showsMap }"
      :head="pipeline.head.value"
      :model="pipeline.model.value"
    />
    <SourcesNeeded v-else />
    <template #panel>
      <template v-if="found">
        <section v-if="found.findings.length > 1" class="stack">
          <ChoiceField
            label="Finding"
            :value="index"
            :choices="found.result.findings.map(({ label }, i) => [i, label])"
            @set="view.finding = $event"
          />
          <p v-if="otherDoubts.length > 0" class="hint">See the doubts about {{ listed(otherDoubts) }} too.</p>
        </section>
        <FindingPanel :result="found.result" :finding="found.result.findings[index]" />
        <section class="stack">
          <label v-if="!isPlaced" class="row"><input v-model="isRevealed" type="checkbox" /> Draw the map anyway</label>
          <RangeField v-if="showsMap" v-model="threshold" label="Threshold" />
          <div v-if="isPlaced" class="field">
            <label v-for="(name, key) in MARKERS" :key="key" class="row marker" :class="key">
              <input v-model="shown" type="checkbox" :value="key" /> {{ name }}
            </label>
          </div>
        </section>
      </template>
      <StageMessages v-if="found" :stage="pipeline.sources" :warnings="warnings" />
      <InversePanel />
    </template>
    <template #next>
      <button :disabled="!found" @click="views?.savePicture">Save a picture…</button>
      <button class="primary" :disabled="!found" @click="view.screen = 'report'">Next: report</button>
    </template>
  </StepLayout>
</template>

<style scoped>
.marker {
  gap: 0.2rem;
}
.marker::after {
  content: "+";
  font-weight: 700;
}
.dipole::after,
.region::after {
  content: "";
  width: 0.7rem;
  height: 0.7rem;
  border-radius: 50%;
}
.dipole::after {
  background: #22b45a;
}
.region::after {
  border: 2px solid #0fb5d0;
}
</style>

<script setup lang="ts">
import { computed, provide, ref, shallowRef, watch } from "vue";
import { distance } from "../../../core/geometry/vector.js";
import { DEFAULT_METHOD } from "../../../core/inverse/index.js";
import ColourBar from "../../components/ColourBar.vue";
import SceneView from "../../components/SceneView.vue";
import StageMessages from "../../components/StageMessages.vue";
import StepLayout from "../../components/StepLayout.vue";
import WorkInProgress from "../../components/WorkInProgress.vue";
import { useBrain } from "../../components/brain.js";
import { peakInWords } from "../../components/source-map.js";
import { facing, SIDES, type Orbit } from "../../drawing/camera.js";
import { OUTPUTS } from "../../output-names.js";
import { call } from "../../service.js";
import { useDocument } from "../../stores/document.js";
import { useOutputs } from "../../stores/outputs.js";
import { usePipeline } from "../../stores/pipeline.js";
import { OF_A_COPY } from "../../stores/remedies.js";
import { fresh } from "../../stores/stage.js";
import CopyPanel from "./CopyPanel.vue";
import { useCopy } from "./copy.js";
import { differenceView, estimateViews, gainViews, MODELS } from "./views.js";

const doc = useDocument();
const pipeline = usePipeline();
const copy = useCopy();
const outputs = useOutputs();
provide(OF_A_COPY, true);
const compared = computed(() => fresh(copy.comparison));
const brain = useBrain(
  () => pipeline.head.value,
  () => pipeline.model.value,
);
const orbit = shallowRef<Orbit>(SIDES.Left);
const chosen = ref<string>("rdm");
const showsGains = ref(false);

watch(compared, (now) => {
  if (now?.estimates) orbit.value = facing(now.estimates[0].position, pipeline.axes, brain.value.extent);
});

const views = computed(() => {
  if (!compared.value) return [];
  const { strengths, estimates, measures } = compared.value;
  const difference = differenceView(measures.find(({ measure }) => measure.key === chosen.value) ?? measures[0]);
  const models =
    estimates && !showsGains.value
      ? estimateViews(estimates, doc.analysis.method ?? DEFAULT_METHOD, doc.display.threshold)
      : gainViews(strengths);
  return [difference, ...models].map((view) => ({ ...view, shapes: brain.value.shapes(view.map, view.range) }));
});

function saveCopy(): Promise<void> {
  const { study } = copy;
  return outputs.write(
    "Save the copy as a study",
    { ...OUTPUTS.study, name: "copy.json" },
    (path) => () => call("save", { path, study }),
  );
}
</script>

<template>
  <StepLayout title="Compare" :alerts="[...copy.comparison.problems, ...copy.comparison.warnings]">
    <div v-if="compared" class="viewports">
      <SceneView
        v-for="({ title, shapes, range, ends, markers }, index) in views"
        :key="index"
        v-model:orbit="orbit"
        :label="title"
        v-bind="{ shapes, markers }"
        :axes="pipeline.axes"
        :extent="brain.extent"
        :hides-sides="index > 0"
      >
        <template #corner
          ><h2>{{ title }}</h2></template
        >
        <ColourBar :ends="ends" :colours="range.colours" />
      </SceneView>
    </div>
    <WorkInProgress v-else-if="copy.comparison.status === 'running'" />
    <div v-else-if="pipeline.model.status === 'failed' || pipeline.model.status === 'waiting'" class="empty">
      <h2>The head and the electrodes come first</h2>
    </div>
    <div v-else class="empty">
      <h2>{{ copy.isChanged ? "The copy is ready to compare" : "Does a detail of the model change the answer?" }}</h2>
      <p>
        Change one thing in the copy, on the right. Both models and their difference are then drawn on the same brain.
      </p>
    </div>
    <template #panel>
      <StageMessages :stage="copy.comparison" :said="[...pipeline.model.warnings, ...pipeline.model.notes]" />
      <section v-if="compared?.estimates" class="stack" aria-label="The source by each model">
        <h2>
          The peak moves
          {{ (1e3 * distance(compared.estimates[0].position, compared.estimates[1].position)).toFixed(0) }} mm
        </h2>
        <p v-for="(estimate, i) in compared.estimates" :key="i">
          <strong>{{ MODELS[i] }}:</strong> {{ peakInWords(estimate) }}
        </p>
        <label class="row"><input v-model="showsGains" type="checkbox" /> Draw the gains, not the sources</label>
      </section>
      <CopyPanel />
      <section v-if="compared" class="stack" aria-label="Difference">
        <h2>
          Over all sources <span class="hint">at the study's {{ compared.electrodes }} electrodes</span>
        </h2>
        <div v-for="{ measure, summary } in compared.measures" :key="measure.key" class="field">
          <label class="row"
            ><input v-model="chosen" type="radio" name="measure" :value="measure.key" /> {{ measure.name }}</label
          >
          <span class="number hint">{{ summary }} {{ measure.unit }}</span>
        </div>
        <p class="hint">
          Median / 95th percentile / greatest; for the ratio, the median and the range. RDM is the change in a scalp
          map's shape. Shift is how far a source moves when this study's potentials are localised with the copy.
        </p>
      </section>
    </template>
    <template #next>
      <button :disabled="!copy.isChanged" @click="saveCopy">Save the copy…</button>
      <button
        class="primary"
        :disabled="!['todo', 'stale'].includes(copy.comparison.status) || !copy.isChanged"
        @click="copy.comparison.run"
      >
        Compare the two
      </button>
    </template>
  </StepLayout>
</template>

<style scoped>
.viewports {
  grid-template: 1fr 1fr / 1.1fr 1fr;
}
.viewports > :first-child {
  grid-row: span 2;
}
</style>

<script setup lang="ts">
import { computed, ref, shallowRef } from "vue";
import { quantile } from "../../../core/math/statistics.js";
import { useBrain } from "../../components/brain.js";
import ChoiceField from "../../components/ChoiceField.vue";
import ColourBar from "../../components/ColourBar.vue";
import SceneView from "../../components/SceneView.vue";
import StageMessages from "../../components/StageMessages.vue";
import StepLayout from "../../components/StepLayout.vue";
import { SIDES, type Orbit } from "../../drawing/camera.js";
import type { Range } from "../../drawing/colours.js";
import { call } from "../../service.js";
import { useFiles } from "../../stores/files.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";
import { significant } from "../../words.js";
import CopyPanel from "./CopyPanel.vue";
import { useCopy } from "./copy.js";

/** A few sources beside a surface would otherwise take the whole scale. */
const TOP_QUANTILE = 0.99;

const pipeline = usePipeline();
const copy = useCopy();
const files = useFiles();
const compared = computed(() => fresh(copy.comparison));
const brain = useBrain(
  () => pipeline.head.value,
  () => pipeline.model.value,
);
const orbit = shallowRef<Orbit>(SIDES.Left);
const chosen = ref<string>("rdm");

function rangeOf(...maps: { values: Float64Array }[]): Range {
  const known = maps.flatMap(({ values }) => [...values.filter(Number.isFinite)]);
  return [quantile(known, 0), quantile(known, TOP_QUANTILE)];
}

const views = computed(() => {
  if (!compared.value) return [];
  const { strengths, measures } = compared.value;
  const { measure, map } = measures.find(({ measure }) => measure.key === chosen.value) ?? measures[0];
  const shared = { range: rangeOf(...strengths), factor: 1, unit: "V/(A·m)" };
  return [
    { title: `Difference: ${measure.name}`, map, range: rangeOf(map), factor: measure.factor, unit: measure.unit },
    { title: "Gain of this study", map: strengths[0], ...shared },
    { title: "Gain of the copy", map: strengths[1], ...shared },
  ].map(({ title, map, range, factor, unit }) => ({
    title,
    shapes: brain.value.shapes(map, range),
    ends: [`${significant(factor * range[0])}`, `${significant(factor * range[1])} ${unit}`] as const,
  }));
});

function saveCopy(): Promise<void> {
  const { study } = copy;
  return files.write("Save the copy as a study", "copy.json", (path) => () => call("save", { path, study }));
}
</script>

<template>
  <StepLayout title="Compare">
    <div v-if="compared" class="viewports">
      <SceneView
        v-for="({ title, shapes, ends }, index) in views"
        :key="index"
        v-model:orbit="orbit"
        :label="title"
        :shapes="shapes"
        :axes="pipeline.axes"
        :extent="brain.extent"
        :hides-sides="index > 0"
      >
        <div class="row legend">
          <strong>{{ title }}</strong> <ColourBar :ends="ends" />
        </div>
      </SceneView>
    </div>
    <div v-else class="empty">
      <p v-if="copy.comparison.status === 'running'" class="hint">Solving both models…</p>
      <p v-else-if="pipeline.model.status === 'failed' || pipeline.model.status === 'waiting'">
        The head and the electrodes come first.
      </p>
      <p v-else>Does a detail of the model matter? Change it in the copy, and compare the two on the same brain.</p>
    </div>
    <template #panel>
      <CopyPanel />
      <section v-if="compared" class="stack" aria-label="Difference">
        <ChoiceField
          label="Show"
          :value="chosen"
          :choices="compared.measures.map(({ measure }) => [measure.key, measure.name])"
          @set="chosen = $event"
        />
        <dl>
          <template v-for="{ measure, summary } in compared.measures" :key="measure.key">
            <dt>{{ measure.name }}</dt>
            <dd>{{ summary }} {{ measure.unit }}</dd>
          </template>
        </dl>
        <p class="hint">
          Median / 95th percentile / greatest, over the sources; for the ratio, the median and the range. RDM is the
          change in a scalp map's shape. Shift is how far a source moves when this study's potentials are localised with
          the copy.
        </p>
      </section>
      <StageMessages :stage="copy.comparison" :said="[...pipeline.model.warnings, ...pipeline.model.notes]" />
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
  grid-template: 1fr 1fr / 1.3fr 1fr;
}
.viewports > :first-child {
  grid-row: span 2;
}
.legend {
  padding-left: 0.4rem;
  font-size: 0.93rem;
  white-space: nowrap;
}
</style>

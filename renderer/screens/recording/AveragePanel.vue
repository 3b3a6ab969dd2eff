<script setup lang="ts">
import { computed, ref, watch } from "vue";
import { counted } from "../../../core/words.js";
import ButterflyPlot from "../../components/ButterflyPlot.vue";
import ChoiceField from "../../components/ChoiceField.vue";
import ProblemList from "../../components/ProblemList.vue";
import ScalpMap from "../../components/ScalpMap.vue";
import { aroundSpike, potentialsAt } from "../../components/observation.js";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";

const doc = useDocument();
const pipeline = usePipeline();
const isInstant = computed(() => doc.analysis.time !== undefined);
/** An old one is shown, faded, only while the new one is being made. */
const average = computed(() =>
  ["done", "running"].includes(pipeline.average.status) ? pipeline.average.value : undefined,
);
const index = ref(0);
/** The plot is small, so of an average it shows only the spike and its slow wave. */
const observation = computed(() => {
  const whole = average.value?.observations[index.value] ?? average.value?.observations[0];
  return whole && aroundSpike(whole, 0.06, 0.22);
});
const time = ref(0);
watch(observation, (shown) => (time.value = shown?.time ?? 0), { immediate: true });
</script>

<template>
  <section class="stack">
    <ProblemList :problems="pipeline.average.problems" />
    <template v-if="average && observation">
      <div class="field">
        <h2>
          {{
            observation.events === undefined
              ? "What is localised"
              : `Average of ${counted(observation.events, "event")}`
          }}
        </h2>
        <button
          v-if="isInstant && time !== observation.time"
          class="link"
          @click="doc.changeAnalysis({ time: Number(time.toFixed(6)) })"
        >
          Localise this time
        </button>
        <ChoiceField
          v-if="average.observations.length > 1"
          class="grow"
          label="of"
          :value="index"
          :choices="average.observations.map(({ label }, i) => [i, label])"
          @set="index = $event"
        />
      </div>
      <div class="plots" :class="{ old: pipeline.average.status !== 'done' }">
        <ButterflyPlot v-model="time" :observation="observation" />
        <ScalpMap
          :electrodes="average.electrodes"
          :potentials="potentialsAt(observation, time)"
          :axes="pipeline.axes"
        />
      </div>
    </template>
    <p v-else-if="pipeline.average.status !== 'failed'" class="hint">
      {{
        pipeline.average.status === "running" ? "Averaging…" : "The average shows here once the electrodes are placed."
      }}
    </p>
  </section>
</template>

<style scoped>
section {
  gap: 0.1rem;
  padding: 0.5rem 1rem 0.3rem;
  border-top: 1px solid var(--line);
}
.plots {
  display: grid;
  grid-template-columns: 1.3fr 1fr;
  height: clamp(9.5rem, 21vh, 14rem);
  margin-inline: -0.6rem;
}
</style>

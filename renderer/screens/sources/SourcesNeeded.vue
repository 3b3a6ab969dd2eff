<script setup lang="ts">
import { computed } from "vue";
import ProblemList from "../../components/ProblemList.vue";
import WorkInProgress from "../../components/WorkInProgress.vue";
import { usePipeline } from "../../stores/pipeline.js";
import { useSteps } from "../../stores/steps.js";
import { useView } from "../../stores/view.js";

const pipeline = usePipeline();
const steps = useSteps();
const view = useView();
const isWorking = computed(() =>
  [pipeline.head, pipeline.model, pipeline.leadfield, pipeline.sources].some(({ status }) => status === "running"),
);
const obstacle = computed(() => steps.all.slice(0, 4).find(({ status }) => status === "failed"));
</script>

<template>
  <WorkInProgress v-if="isWorking">You can look at the other steps meanwhile.</WorkInProgress>
  <div v-else class="empty">
    <template v-if="obstacle">
      <h2>The step “{{ obstacle.title }}” needs attention first</h2>
      <button class="primary" @click="view.screen = obstacle.screen">Go there</button>
    </template>
    <template v-else-if="!pipeline.hasTarget">
      <h2>There is nothing to localise yet</h2>
      <p>Open a recording, and mark the spikes or choose an instant in it.</p>
      <button class="primary" @click="view.screen = 'recording'">Go to the recording</button>
    </template>
    <template v-else-if="pipeline.sources.status === 'failed'">
      <h2>The source could not be found</h2>
      <ProblemList :problems="pipeline.sources.problems" />
      <button v-if="pipeline.sources.isHalted" class="primary" @click="pipeline.findSources">Try again</button>
    </template>
    <template v-else-if="pipeline.sources.status === 'stale'">
      <h2>Out of date</h2>
      <p>The study has changed since the source was found, so that result is not shown.</p>
      <button class="primary" @click="pipeline.findSources">Find the source again</button>
    </template>
    <template v-else>
      <h2>The source has not been found yet</h2>
      <button class="primary" @click="pipeline.findSources">Find the source</button>
    </template>
  </div>
</template>

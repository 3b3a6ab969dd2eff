<script setup lang="ts">
import { computed } from "vue";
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
  <div class="empty">
    <p v-if="isWorking" class="hint">
      Solving the head and finding the source. You can look at the other steps meanwhile.
    </p>
    <template v-else-if="obstacle">
      <p>The step “{{ obstacle.title }}” needs attention first.</p>
      <button class="primary" @click="view.screen = obstacle.screen">Go there</button>
    </template>
    <template v-else-if="!pipeline.hasTarget">
      <p>First open a recording, and mark the spikes or choose an instant in it.</p>
      <button class="primary" @click="view.screen = 'recording'">Go to the recording</button>
    </template>
    <template v-else>
      <p>
        {{
          pipeline.sources.status === "stale"
            ? "The study has changed since the source was found, so that result is not shown."
            : "The source has not been found yet."
        }}
      </p>
      <button class="primary" @click="pipeline.findSources">Find the source</button>
    </template>
  </div>
</template>

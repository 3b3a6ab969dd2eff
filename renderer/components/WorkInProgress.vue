<script setup lang="ts">
import { computed } from "vue";
import { useJobs } from "../stores/jobs.js";

/** Stands in the place of a view until the work that it waits for is done. That is the oldest under way. */
const jobs = useJobs();
const job = computed(() => jobs.running.at(0));
</script>

<template>
  <div class="empty">
    <h2>{{ job?.title ?? "Working" }}…</h2>
    <progress :value="job?.stage ? job.fraction : undefined" aria-label="Progress" />
    <p class="hint stage">{{ job?.stage }}</p>
    <button v-if="job" @click="job.cancel">Cancel</button>
    <p class="hint"><slot /></p>
  </div>
</template>

<style scoped>
progress {
  width: min(22rem, 14vw);
}
.stage {
  min-height: 1.4em;
}
</style>

<script setup lang="ts">
import { NOT_A_DEVICE } from "../../core/report/words.js";
import { useJobs } from "../stores/jobs.js";

const jobs = useJobs();
</script>

<template>
  <footer class="row">
    <div v-for="job in jobs.running.slice(0, 2)" :key="job.id" class="row job">
      <progress :value="job.stage ? job.fraction : undefined" :aria-label="job.title" />
      <span class="clip"
        >{{ job.title }}<span v-if="job.stage" class="hint"> · {{ job.stage }}</span></span
      >
      <button class="link" :aria-label="`Cancel: ${job.title}`" @click="job.cancel">Cancel</button>
    </div>
    <span v-if="jobs.running.length === 0" class="hint clip">{{ NOT_A_DEVICE }}</span>
    <span class="news clip" role="status" :title="jobs.news">{{ jobs.news }}</span>
  </footer>
</template>

<style scoped>
footer {
  flex: none;
  gap: 2rem;
  height: 2.1rem;
  padding: 0 1rem;
  border-top: 1px solid var(--line);
  background: var(--panel);
}
.job {
  min-width: 0;
}
progress {
  flex: none;
  width: 10rem;
}
.news {
  flex: none;
  max-width: 70%;
  margin-left: auto;
  color: var(--good);
  font-weight: 600;
}
</style>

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
    <span v-if="jobs.running.length === 0" class="hint">{{ NOT_A_DEVICE }}</span>
    <div class="messages stack" aria-live="polite">
      <div
        v-for="{ id, kind, text } in jobs.messages"
        :key="id"
        class="notice row"
        :class="kind"
        :role="kind === 'error' ? 'alert' : undefined"
      >
        <span class="grow">{{ text }}</span>
        <button class="link" @click="jobs.dismiss(id)">Dismiss</button>
      </div>
    </div>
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
  accent-color: var(--accent);
}
.messages {
  position: fixed;
  bottom: 3rem;
  left: 1rem;
  z-index: 2;
  max-width: 40rem;
  max-height: 70vh;
  overflow: auto;
}
.notice {
  border-block: 1px solid var(--line);
  border-right: 1px solid var(--line);
}
</style>

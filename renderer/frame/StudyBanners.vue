<script setup lang="ts">
import DiscardButton from "../components/DiscardButton.vue";
import MessageText from "../components/MessageText.vue";
import { isLost } from "../service.js";
import { useFiles } from "../stores/files.js";
import { useInputs } from "../stores/inputs.js";
import { useJobs } from "../stores/jobs.js";
import { dateInWords } from "../words.js";

const files = useFiles();
const inputs = useInputs();
const jobs = useJobs();
</script>

<template>
  <p v-if="isLost" class="notice error" role="alert">
    The connection to headfield is lost. Start it again: its first screen offers your unsaved work.
  </p>
  <div v-if="files.offered" class="notice warning row">
    <span class="grow"
      >This study has changes from {{ dateInWords(files.offered.changed) }} that were never saved.</span
    >
    <button class="primary" @click="files.recover(files.offered)">Recover them</button>
    <DiscardButton @discard="files.discard(files.offered)" />
  </div>
  <div v-if="inputs.missing.length > 0" class="notice error row">
    <span class="grow">
      {{ inputs.missing[0] }} is no longer there<template v-if="inputs.missing.length > 1"
        >, and {{ inputs.missing.length - 1 }} more. Files that moved with it are found with it</template
      >.
    </span>
    <button class="primary" @click="files.locate(inputs.missing[0])">Find it…</button>
  </div>
  <div v-for="message in jobs.messages" :key="message.id" class="notice row message" :class="message.kind" role="alert">
    <MessageText class="grow" :message="message" />
    <button class="link" @click="jobs.dismiss(message.id)">Dismiss</button>
  </div>
</template>

<style scoped>
.notice {
  flex: none;
  padding-inline: 1rem;
  border-radius: 0;
  white-space: normal;
}
.message {
  align-items: start;
  max-height: 12rem;
  overflow-y: auto;
  white-space: pre-line;
}
</style>

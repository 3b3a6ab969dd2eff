<script setup lang="ts">
import { isLost } from "../service.js";
import { useFiles } from "../stores/files.js";
import { dateInWords } from "../words.js";

const files = useFiles();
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
    <button @click="files.discard(files.offered)">Discard them</button>
  </div>
  <div v-if="files.missing.length > 0" class="notice error row">
    <span class="grow">
      {{ files.missing[0] }} is no longer there<template v-if="files.missing.length > 1"
        >, and {{ files.missing.length - 1 }} more. Files that moved with it are found with it</template
      >.
    </span>
    <button class="primary" @click="files.locate(files.missing[0])">Find it…</button>
  </div>
</template>

<style scoped>
.notice {
  padding-inline: 1rem;
  border-radius: 0;
  white-space: normal;
}
</style>

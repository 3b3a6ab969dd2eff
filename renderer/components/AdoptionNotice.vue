<script setup lang="ts">
import { useFiles } from "../stores/files.js";
import { withShortPaths } from "../words.js";

defineProps<{ step: string }>();
const files = useFiles();
</script>

<template>
  <section
    v-if="files.adoption?.step === step && files.adoption.said.length + files.adoption.warnings.length > 0"
    class="stack"
  >
    <p v-for="text in files.adoption.warnings" :key="text" class="notice warning">{{ text }}</p>
    <div class="notice">
      <p v-for="text in files.adoption.said" :key="text">{{ withShortPaths(text) }}</p>
      <button class="link" @click="files.adoption = undefined">Dismiss</button>
    </div>
  </section>
</template>

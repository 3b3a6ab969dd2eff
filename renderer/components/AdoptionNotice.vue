<script setup lang="ts">
import { computed } from "vue";
import { useDocument } from "../stores/document.js";
import { useFiles } from "../stores/files.js";
import { withShortPaths } from "../words.js";

const { step } = defineProps<{ step: string }>();
const doc = useDocument();
const files = useFiles();
/** It holds until it is undone. */
const adoption = computed(() => {
  const last = files.adoption;
  return last?.step === step && [...doc.past, doc.study].includes(last.study) ? last : undefined;
});
</script>

<template>
  <section v-if="adoption && adoption.said.length + adoption.warnings.length > 0" class="stack">
    <p v-for="text in adoption.warnings" :key="text" class="notice warning">{{ text }}</p>
    <div class="notice">
      <p v-for="text in adoption.said" :key="text">{{ withShortPaths(text) }}</p>
      <button class="link" @click="files.adoption = undefined">Dismiss</button>
    </div>
  </section>
</template>

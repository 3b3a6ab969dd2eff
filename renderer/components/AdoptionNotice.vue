<script setup lang="ts">
import { computed } from "vue";
import { useDocument } from "../stores/document.js";
import { useFiles } from "../stores/files.js";
import { withShortPaths } from "../words.js";
import MessageText from "./MessageText.vue";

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
    <MessageText v-for="message in adoption.warnings" :key="message.text" class="notice warning" :message="message" />
    <div class="notice">
      <p v-for="text in adoption.said" :key="text">{{ withShortPaths(text) }}</p>
      <MessageText v-for="message in adoption.choices" :key="message.text" :message="message" />
      <button class="link" @click="files.adoption = undefined">Dismiss</button>
    </div>
  </section>
</template>

<script setup lang="ts">
import { baseName } from "../../core/formats/files.js";

/** A file that the study uses, with the way to do without it. */
defineProps<{ path: string; what?: string; action: string }>();
defineEmits<{ remove: [] }>();
</script>

<template>
  <p class="field">
    <span class="clip" :title="path">{{ what }} {{ baseName(path) }}</span>
    <button class="link" @click="$emit('remove')">{{ action }}</button>
  </p>
</template>

<script setup lang="ts">
import { ref } from "vue";

/** Nothing brings a draft back, so it takes a second press. */
const emit = defineEmits<{ discard: [] }>();
const isAsking = ref(false);

function press(): void {
  if (isAsking.value) emit("discard");
  isAsking.value = !isAsking.value;
}
</script>

<template>
  <button :class="{ asking: isAsking }" @click="press" @blur="isAsking = false">
    {{ isAsking ? "Discard for good?" : "Discard" }}
  </button>
</template>

<style scoped>
.asking {
  border-color: var(--bad);
  color: var(--bad);
}
</style>

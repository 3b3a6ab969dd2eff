<script setup lang="ts">
import { onBeforeUnmount, onMounted, useId, useTemplateRef } from "vue";

defineProps<{ title: string }>();
defineEmits<{ close: [] }>();
const dialog = useTemplateRef("dialog");
const id = useId();
onMounted(() => dialog.value?.showModal());
// Closing gives the focus back to where it was.
onBeforeUnmount(() => dialog.value?.close());
</script>

<template>
  <dialog ref="dialog" class="stack" :aria-labelledby="id" @cancel.prevent="$emit('close')">
    <h2 :id="id">{{ title }}</h2>
    <slot />
  </dialog>
</template>

<style scoped>
dialog {
  gap: 0.7rem;
  width: 46rem;
  padding: 1.2rem;
  border: 1px solid var(--line);
  border-radius: 10px;
  background: var(--panel);
  color: inherit;
}
dialog::backdrop {
  background: #0008;
}
h2 {
  font-size: 1.15rem;
}
</style>

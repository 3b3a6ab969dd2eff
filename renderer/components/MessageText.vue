<script setup lang="ts">
import { computed, inject } from "vue";
import { OF_A_COPY, useRemedies } from "../stores/remedies.js";
import type { Message } from "../words.js";

/** A message with the buttons of its remedy. The slot is for more of them. */
const { message } = defineProps<{ message: Message }>();
const remedies = useRemedies();
const isOfCopy = inject(OF_A_COPY, false);
const buttons = computed(() => (isOfCopy ? [] : remedies.buttonsFor(message.actions ?? [])));
</script>

<template>
  <div>
    <p>{{ message.text }}</p>
    <div class="row wrap">
      <button v-for="{ label, run } in buttons" :key="label" class="clip" :title="label" @click="run">
        {{ label }}
      </button>
      <slot />
    </div>
  </div>
</template>

<style scoped>
.row:has(*) {
  margin-top: 0.4rem;
}
button {
  color: var(--ink);
}
</style>

<script setup lang="ts">
import { computed } from "vue";
import { useRemedies } from "../stores/remedies.js";
import type { Message } from "../words.js";

/** A message with the buttons of its remedy. The slot is for more of them. */
const { message } = defineProps<{ message: Message }>();
const remedies = useRemedies();
const buttons = computed(() => remedies.buttonsFor(message.actions ?? []));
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

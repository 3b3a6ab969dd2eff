<script setup lang="ts">
/** A share, from 0 to 1. */
defineProps<{ label: string }>();
const share = defineModel<number>({ required: true });
</script>

<template>
  <label class="row">
    <span class="clip name"><slot />{{ label }}</span>
    <input v-model.number="share" class="grow" type="range" min="0" max="1" step="0.01" :aria-label="label" />
    <span class="hint number value">{{ Math.round(100 * share) }} %</span>
  </label>
</template>

<style scoped>
.name {
  width: 6rem;
}
.value {
  width: 3.1rem;
}
</style>

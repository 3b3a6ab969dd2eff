<script setup lang="ts">
import { HEAT } from "../../core/drawing/raster.js";
import { css } from "../drawing/colours.js";

defineProps<{ ends: readonly [low: string, high: string] }>();
const background = `linear-gradient(to right, ${Array.from({ length: 12 }, (_, i) => css(HEAT(i / 11))).join()})`;
</script>

<template>
  <div class="row hint">{{ ends[0] }} <span :style="{ background }" /> {{ ends[1] }}</div>
</template>

<style scoped>
div {
  padding-inline: 0.4rem;
  color: var(--ink);
  white-space: nowrap;
}
span {
  flex: none;
  width: 6.5rem;
  height: 0.7rem;
  border-radius: 2px;
}
</style>

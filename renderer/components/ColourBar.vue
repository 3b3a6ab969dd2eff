<script setup lang="ts">
import { computed } from "vue";
import { HEAT, type ColourScale } from "../../core/drawing/raster.js";
import { css } from "../drawing/colours.js";
import type { Ends } from "../drawing/legend.js";

const { colours = undefined } = defineProps<{ ends: Ends; colours?: ColourScale }>();
const background = computed(() => {
  const stops = Array.from({ length: 13 }, (_, i) => css((colours ?? HEAT)(i / 12)));
  return `linear-gradient(to right, ${stops.join()})`;
});
</script>

<template>
  <div class="row hint">{{ ends[0] }} <span :style="{ background }" /> {{ ends[1] }}</div>
</template>

<style scoped>
div {
  justify-content: center;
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

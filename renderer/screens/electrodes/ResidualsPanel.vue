<script setup lang="ts">
import { computed } from "vue";
import { median } from "../../../core/math/statistics.js";
import type { ModelView } from "../../../host/service/views.js";

/** One that was moved more than `far` metres is picked out. */
const { electrodes } = defineProps<{ electrodes: ModelView["electrodes"]; far: number }>();
const mm = (metres: number): string => (1e3 * metres).toFixed(1);
const worstFirst = computed(() =>
  electrodes.toSorted((a, b) => Number(mm(b.displacement)) - Number(mm(a.displacement))),
);
const typical = computed(() => median(electrodes.map(({ displacement }) => displacement)));
</script>

<template>
  <section class="stack">
    <h2>Residuals <span class="hint">(mm)</span></h2>
    <p class="hint">How far each was moved onto the scalp: {{ mm(typical) }} mm at the median.</p>
    <ul>
      <li v-for="{ name, displacement } in worstFirst" :key="name" class="field" :class="{ far: displacement > far }">
        <span class="clip">{{ name }}</span> <span class="number">{{ mm(displacement) }}</span>
      </li>
    </ul>
  </section>
</template>

<style scoped>
ul {
  display: grid;
  grid-template-columns: repeat(3, minmax(0, 1fr));
  gap: 0.1rem 1.4rem;
  font-variant-numeric: tabular-nums;
}
.far {
  color: var(--bad);
  font-weight: 600;
}
</style>

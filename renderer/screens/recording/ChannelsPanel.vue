<script setup lang="ts">
import { computed } from "vue";
import { useMarks } from "../../stores/marks.js";

/** Those of the chosen trace: two, if it is bipolar. */
const { channels } = defineProps<{ channels: readonly string[] }>();
const marks = useMarks();
const inUse = computed(() => channels.filter((name) => !marks.badChannels.has(name)));
</script>

<template>
  <section class="stack" data-setting="analysis.badChannels">
    <h2>Bad channels</h2>
    <ul v-if="marks.badChannels.size > 0">
      <li v-for="[name, reason] in marks.badChannels" :key="name" class="row">
        <span class="grow clip"
          >{{ name }} <span class="hint">{{ reason }}</span></span
        >
        <button class="link" :aria-label="`Use ${name}`" @click="marks.toggleBad(name)">Use</button>
      </li>
    </ul>
    <div v-if="inUse.length > 0" class="row">
      <button v-for="name in inUse" :key="name" class="grow clip" @click="marks.toggleBad(name)">
        Leave out {{ name }}
      </button>
    </div>
    <p v-else class="hint">Double-click a trace's name to leave it out.</p>
  </section>
</template>

<script setup lang="ts">
import { useMarks } from "../../stores/marks.js";

defineProps<{ channel?: string }>();
const marks = useMarks();
</script>

<template>
  <section class="stack">
    <h2>Bad channels</h2>
    <ul v-if="marks.badChannels.size > 0">
      <li v-for="[name, reason] in marks.badChannels" :key="name" class="row">
        <span class="grow clip"
          >{{ name }} <span class="hint">{{ reason }}</span></span
        >
        <button class="link" :aria-label="`Use ${name}`" @click="marks.toggleBad(name)">Use</button>
      </li>
    </ul>
    <button v-if="channel && !marks.badChannels.has(channel)" class="clip" @click="marks.toggleBad(channel)">
      Leave out {{ channel }}
    </button>
    <p v-else class="hint">Double-click a trace's name to leave it out.</p>
  </section>
</template>

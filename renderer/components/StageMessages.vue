<script setup lang="ts">
import { computed } from "vue";
import { counted } from "../../core/words.js";
import type { Stage } from "../stores/stage.js";
import { unsaid, type Message } from "../words.js";
import MessageText from "./MessageText.vue";
import ProblemList from "./ProblemList.vue";

/** `said` is what is shown in another place. `warnings` take the place of the stage's own. */
const props = defineProps<{ stage: Stage<unknown>; warnings?: readonly Message[]; said?: readonly Message[] }>();
const shown = computed(() => unsaid(props.warnings ?? props.stage.warnings, props.said ?? []));
const notes = computed(() => unsaid(props.stage.notes, props.said ?? []));
</script>

<template>
  <section v-if="stage.isHalted || stage.problems.length + shown.length + notes.length > 0" class="stack">
    <ProblemList :problems="stage.problems" />
    <p v-if="stage.isHalted && stage.status !== 'failed'" class="notice">This step was cancelled.</p>
    <button v-if="stage.isHalted" @click="stage.run">Try again</button>
    <MessageText v-for="message in shown" :key="message.text" class="notice warning" :message="message" />
    <details v-if="notes.length > 0">
      <summary>{{ counted(notes.length, "note") }}</summary>
      <MessageText v-for="message in notes" :key="message.text" class="hint" :message="message" />
    </details>
  </section>
</template>

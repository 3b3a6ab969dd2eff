<script setup lang="ts">
import { counted } from "../../core/words.js";
import type { Stage } from "../stores/stage.js";
import { describeProblem } from "../words.js";

/** `said` is what an earlier step has shown already. */
const { stage, said = [] } = defineProps<{ stage: Stage<unknown>; said?: readonly string[] }>();
const unsaid = (texts: readonly string[]): string[] => texts.filter((text) => !said.includes(text));
</script>

<template>
  <section
    v-if="stage.isHalted || stage.problems.length + unsaid(stage.warnings).length + unsaid(stage.notes).length > 0"
    class="stack"
  >
    <p v-for="(problem, i) in stage.problems" :key="i" class="notice error" role="alert">
      {{ describeProblem(problem) }}
    </p>
    <p v-if="stage.isHalted && stage.status !== 'failed'" class="notice">This step was cancelled.</p>
    <button v-if="stage.isHalted" @click="stage.run">Try again</button>
    <p v-for="text in unsaid(stage.warnings)" :key="text" class="notice warning">{{ text }}</p>
    <details v-if="unsaid(stage.notes).length > 0">
      <summary>{{ counted(unsaid(stage.notes).length, "note") }}</summary>
      <p v-for="text in unsaid(stage.notes)" :key="text" class="hint">{{ text }}</p>
    </details>
  </section>
</template>

<script setup lang="ts">
import type { Problem } from "../../core/errors.js";
import { describeProblem } from "../words.js";
import MessageText from "./MessageText.vue";

defineProps<{ problems: readonly Problem[] }>();
</script>

<template>
  <MessageText
    v-for="(problem, i) in problems"
    :key="i"
    class="notice error"
    role="alert"
    :message="describeProblem(problem)"
  >
    <slot :problem="problem" />
  </MessageText>
</template>

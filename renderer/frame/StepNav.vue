<script setup lang="ts">
import { useSteps } from "../stores/steps.js";
import { useView } from "../stores/view.js";

const SIGNS: Record<string, string> = { done: "✓", stale: "↻", failed: "!" };
const steps = useSteps();
const view = useView();
</script>

<template>
  <nav aria-label="Steps">
    <button
      v-for="({ screen, title, status, line, needsCare }, index) in steps.all"
      :key="screen"
      class="row"
      :class="{ care: needsCare }"
      :data-status="status"
      :aria-current="view.screen === screen ? 'step' : undefined"
      @click="view.screen = screen"
    >
      <span class="sign" aria-hidden="true">{{ needsCare ? "!" : (SIGNS[status] ?? index + 1) }}</span>
      <span class="grow">
        <strong>{{ title }}</strong> <span class="hint clip" :title="line">{{ line }}</span>
      </span>
    </button>
    <button
      class="aside"
      :aria-current="view.screen === 'compare' ? 'page' : undefined"
      @click="view.screen = 'compare'"
    >
      <strong>Compare</strong> <span class="hint">Two models</span>
    </button>
  </nav>
</template>

<style scoped>
nav {
  display: flex;
  border-bottom: 1px solid var(--line);
  background: var(--panel);
}
button {
  flex: 1;
  gap: 0.6rem;
  min-width: 0;
  padding: 0.4rem 0.4rem 0.3rem 1rem;
  border: 0;
  border-bottom: 3px solid transparent;
  border-radius: 0;
  outline-offset: -2px;
  text-align: left;
  line-height: 1.25;
}
button[aria-current],
button[aria-current]:hover:enabled {
  border-color: var(--accent);
  background: var(--accent-wash);
}
.aside {
  flex: none;
  padding-right: 1.2rem;
  box-shadow: -1px 0 var(--line);
}
.hint {
  display: block;
}
.sign {
  display: grid;
  flex: none;
  place-content: center;
  width: 1.7rem;
  height: 1.7rem;
  border: 1.5px solid;
  border-radius: 50%;
  color: var(--faint);
  font-weight: 600;
}
[data-status="todo"] .sign,
[data-status="running"] .sign {
  color: var(--accent);
}
[data-status="running"] .sign {
  border-style: dashed;
}
[data-status="done"] .sign {
  color: var(--good);
}
[data-status="stale"] :is(.sign, .hint),
.care[data-status] :is(.sign, .hint) {
  color: var(--warn);
}
[data-status="failed"] :is(.sign, .hint) {
  color: var(--bad);
}
</style>

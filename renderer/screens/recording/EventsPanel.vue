<script setup lang="ts">
import { computed } from "vue";
import { counted } from "../../../core/words.js";
import { isFixed, useMarks } from "../../stores/marks.js";
import { usePipeline } from "../../stores/pipeline.js";
import { clockTime } from "../../words.js";
import { useViewer } from "./viewer.js";

/** A day may have thousands of marks, so only so many around the page are listed. */
const MOST_LISTED = 60;

const pipeline = usePipeline();
const marks = useMarks();
const viewer = useViewer();
const canSuggest = computed(
  () => pipeline.average.status === "done" && pipeline.average.value?.observations[0].events !== undefined,
);
const isHere = (time: number): boolean => Math.abs(time - (viewer.cursor ?? Infinity)) <= 1 / viewer.rateHz;

const listed = computed(() => {
  const next = marks.all.findIndex(({ time }) => time >= viewer.start);
  const first = Math.max(0, Math.min(next < 0 ? Infinity : next - MOST_LISTED / 3, marks.all.length - MOST_LISTED));
  return marks.all.slice(first, first + MOST_LISTED);
});
/** The one under the cursor, or the next. */
const reviewed = computed(
  () => marks.suggestions.find(({ time }) => time >= (viewer.cursor ?? 0) - 1 / viewer.rateHz) ?? marks.suggestions[0],
);

async function suggest(): Promise<void> {
  await marks.suggest();
  if (marks.suggestions.length > 0) viewer.goTo(marks.suggestions[0].time);
}

function decide(isSpike: boolean): void {
  if (isSpike) marks.add([reviewed.value]);
  else marks.reject(reviewed.value);
  if (reviewed.value) viewer.goTo(reviewed.value.time);
}
</script>

<template>
  <section class="stack">
    <div class="field">
      <h2>{{ counted(marks.all.length, "mark") }}</h2>
      <button class="link" :disabled="!canSuggest" @click="suggest">Suggest more like these</button>
    </div>
    <div v-if="reviewed" class="notice stack" role="group" aria-label="Suggestion">
      <p>
        {{ counted(marks.suggestions.length, "suggestion") }} left. The one at {{ clockTime(reviewed.time, 2) }} matches
        by {{ Math.round(100 * reviewed.correlation) }} %.
      </p>
      <div v-if="isHere(reviewed.time)" class="row">
        <button class="grow" @click="decide(true)">Accept</button>
        <button class="grow" @click="decide(false)">Reject</button>
      </div>
      <button v-else @click="viewer.goTo(reviewed.time)">Show it</button>
    </div>
    <div class="row">
      <input v-model.lazy="marks.label" class="grow" type="text" aria-label="Label of new marks" />
      <button :disabled="viewer.cursor === undefined" @click="viewer.toggleMark">
        {{ viewer.markAtCursor ? "Unmark" : "Mark" }} at the cursor
      </button>
    </div>
    <ul v-if="listed.length > 0" aria-label="Marks">
      <li v-for="(mark, i) in listed" :key="i" class="row" :class="{ here: isHere(mark.time) }">
        <button class="link grow clip" @click="viewer.goTo(mark.time)">
          {{ clockTime(mark.time, 3) }} <span>{{ mark.label }}</span>
        </button>
        <button
          v-if="!isFixed(mark)"
          class="link"
          :aria-label="`Remove the mark at ${clockTime(mark.time, 3)}`"
          @click="marks.remove(mark)"
        >
          ✕
        </button>
      </li>
    </ul>
  </section>
</template>

<style scoped>
ul {
  max-height: max(9.2rem, 100vh - 50rem);
  overflow-y: auto;
  border: 1px solid var(--line);
  border-radius: 5px;
}
li {
  padding-inline: 0.3rem;
  font-variant-numeric: tabular-nums;
}
li .grow {
  text-align: left;
  outline-offset: -2px;
}
li span {
  margin-left: 0.5rem;
  color: var(--ink);
}
.here {
  background: var(--accent-wash);
}
.notice {
  white-space: normal;
}
</style>

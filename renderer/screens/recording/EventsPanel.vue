<script setup lang="ts">
import { computed, onActivated, useId, useTemplateRef, watch } from "vue";
import { counted } from "../../../core/words.js";
import { useDocument } from "../../stores/document.js";
import { isFixed, useMarks } from "../../stores/marks.js";
import { usePipeline } from "../../stores/pipeline.js";
import { clockTime } from "../../words.js";
import { useViewer } from "./viewer.js";

/** A day may have thousands of marks, so only so many around the page are listed. */
const MOST_LISTED = 60;

const doc = useDocument();
const labelList = useId();
const pipeline = usePipeline();
const marks = useMarks();
const viewer = useViewer();
const canSuggest = computed(
  () => pipeline.average.status === "done" && pipeline.average.value?.observations[0].events !== undefined,
);
const isHere = (time: number): boolean => Math.abs(time - (viewer.cursor ?? Infinity)) <= 1 / viewer.rateHz;

/** The mark at the cursor or the next one, and without a cursor on the page its first. */
const current = computed(() => {
  const { cursor = -Infinity, start, seconds, rateHz } = viewer;
  const from = cursor >= start && cursor <= start + seconds ? cursor - 1 / rateHz : start;
  return marks.all.find(({ time }) => time >= from) ?? marks.all.at(-1);
});
const listed = computed(() => {
  const at = current.value ? marks.all.indexOf(current.value) : 0;
  const first = Math.max(0, Math.min(at - MOST_LISTED / 3, marks.all.length - MOST_LISTED));
  return marks.all.slice(first, first + MOST_LISTED);
});
const list = useTemplateRef("list");

/** Only the list scrolls, and not the panel around it, whose end may hide the list's. */
function follow(): void {
  const box = list.value;
  const row = current.value && (box?.children[listed.value.indexOf(current.value)] as HTMLElement | undefined);
  if (!box || !row) return;
  const [own, outer, panel] = [row, box, box.closest("[role=region]") ?? box].map((part) =>
    part.getBoundingClientRect(),
  );
  if (own.top < outer.top || own.bottom > Math.min(outer.bottom, panel.bottom))
    box.scrollTop = row.offsetTop - own.height;
}

watch([() => current.value?.time, () => listed.value[0]?.time, list], follow, { flush: "post" });
onActivated(follow);
/** The one under the cursor, or the next. */
const reviewed = computed(
  () => marks.suggestions.find(({ time }) => time >= (viewer.cursor ?? 0) - 1 / viewer.rateHz) ?? marks.suggestions[0],
);

// One that an undo brings back is shown again.
watch([() => marks.suggestions, () => doc.future.length], ([now, undone], [before, wasUndone]) => {
  const back = undone > wasUndone ? now.filter((suggestion) => !before.includes(suggestion)) : [];
  if (back.length === 1) viewer.goTo(back[0].time);
});

async function suggest(): Promise<void> {
  await marks.suggest();
  if (marks.suggestions.length > 0) viewer.goTo(marks.suggestions[0].time);
}

/** The next one is shown in the same moment, so that the button stays, and keeps the focus. */
function decide(isSpike: boolean): void {
  const decided = reviewed.value;
  const others = marks.suggestions.filter((suggestion) => suggestion !== decided);
  if (isSpike) void marks.add(decided);
  else marks.reject(decided);
  const next = others.find(({ time }) => time > decided.time) ?? others[0];
  if (next) viewer.goTo(next.time);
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
        <strong>“{{ reviewed.label }}”</strong> by {{ Math.round(100 * reviewed.correlation) }} %, and will get that
        label.
      </p>
      <div v-if="isHere(reviewed.time)" class="row">
        <button class="grow" @click="decide(true)">Accept</button>
        <button class="grow" @click="decide(false)">Reject</button>
      </div>
      <button v-else @click="viewer.goTo(reviewed.time)">Show it</button>
    </div>
    <p v-if="doc.analysis.rejected" class="field hint">
      {{ counted(doc.analysis.rejected.length, "rejected suggestion") }}
      <button class="link" @click="doc.changeAnalysis({ rejected: undefined })">Offer again</button>
    </p>
    <div class="row">
      <input
        v-model.lazy="marks.label"
        class="grow"
        type="text"
        aria-label="Label of new marks"
        title="Label of new marks"
        :list="labelList"
      />
      <datalist :id="labelList">
        <option v-for="{ label } in marks.labels.slice(0, 100)" :key="label" :value="label" />
      </datalist>
      <button :disabled="viewer.cursor === undefined" @click="viewer.toggleMark">
        {{ viewer.markAtCursor ? "Unmark" : "Mark" }} at the cursor
      </button>
    </div>
    <ul v-if="listed.length > 0" ref="list" aria-label="Marks">
      <li v-for="(mark, i) in listed" :key="i" class="row" :class="{ here: isHere(mark.time) }">
        <button class="link grow clip" @click="viewer.goTo(mark.time)">
          {{ clockTime(mark.time, 3) }} <span :class="{ aside: marks.whySetAside(mark) }">{{ mark.label }}</span>
          <span v-if="marks.whySetAside(mark)" class="hint" :title="marks.whySetAside(mark)"
            >set aside: {{ marks.whySetAside(mark) }}</span
          >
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
  position: relative;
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
li .aside {
  text-decoration: line-through;
}
li .hint {
  color: var(--warn);
}
.here {
  background: var(--accent-wash);
}
.notice {
  white-space: normal;
}
</style>

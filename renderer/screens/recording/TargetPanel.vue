<script setup lang="ts">
import { computed, ref, watch } from "vue";
import { labelKey } from "../../../core/model/marks.js";
import { inSeconds } from "../../../core/units.js";
import ChoiceField from "../../components/ChoiceField.vue";
import FileRow from "../../components/FileRow.vue";
import NumberField from "../../components/NumberField.vue";
import { useDocument } from "../../stores/document.js";
import { useMarks } from "../../stores/marks.js";
import { usePipeline } from "../../stores/pipeline.js";
import { useViewer } from "./viewer.js";

const KINDS = [
  ["events", "Marked events"],
  ["time", "One instant"],
  ["seizure", "A seizure's rhythm"],
] as const;
const SEIZURE_SECONDS = 4;

const doc = useDocument();
const pipeline = usePipeline();
const marks = useMarks();
const viewer = useViewer();
const analysis = computed(() => doc.analysis);
const kind = computed(() =>
  analysis.value.time !== undefined ? "time" : analysis.value.seizure ? "seizure" : "events",
);
const evoked = computed(() => pipeline.recording.value?.evoked);
const here = (): number => inSeconds(viewer.cursor ?? viewer.start + viewer.seconds / 2);
const setSeizure = (start: number, seconds: number): void =>
  marks.setTarget({ seizure: [start, inSeconds(start + seconds)] });

/** The labels that were averaged last, for coming back to. */
const earlier = ref<string[]>();
watch(
  () => analysis.value.events,
  (events) => (earlier.value = events ?? earlier.value),
  { immediate: true },
);

function setKind(chosen: (typeof KINDS)[number][0]): void {
  if (chosen === "events") marks.setTarget({ events: earlier.value });
  else if (chosen === "time") marks.setTarget({ time: Number((viewer.cursor ?? here()).toFixed(6)) });
  else setSeizure(here(), SEIZURE_SECONDS);
}

function toggleLabel(label: string): void {
  const others = analysis.value.events?.filter((event) => labelKey(event) !== labelKey(label)) ?? [];
  const events = marks.isAveraged(label) ? others : [...others, label.trim()];
  marks.setTarget({ events: events.length > 0 ? events : undefined });
}
</script>

<template>
  <section class="stack" data-setting="analysis.events">
    <ChoiceField class="title" label="Localise" :value="kind" :choices="KINDS" @set="setKind" />
    <ChoiceField
      v-if="evoked && evoked.conditions.length > 1"
      label="Condition"
      :value="evoked.condition"
      :choices="evoked.conditions.map((name) => [name, name])"
      @set="doc.changeAnalysis({ condition: $event })"
    />
    <template v-if="kind === 'events'">
      <div v-if="marks.labels.length > 0" class="labels">
        <label v-for="{ label, count } in marks.labels.slice(0, 100)" :key="label" class="row">
          <input type="checkbox" :checked="marks.isAveraged(label)" @change="toggleLabel(label)" />
          <span class="clip grow">{{ label }}</span> <span class="hint">{{ count }}</span>
        </label>
      </div>
      <p v-else-if="evoked" class="hint">This is an average already. Double-click the instant to localise.</p>
      <p v-else class="hint">There are no marks yet. Double-click the peak of each spike, or choose one instant.</p>
    </template>
    <div v-else-if="kind === 'time'" class="row">
      <NumberField
        class="grow"
        label="At"
        unit="s"
        :value="inSeconds(analysis.time ?? 0)"
        @set="marks.setTarget({ time: $event })"
      />
      <button @click="setKind('time')">At the cursor</button>
    </div>
    <template v-else-if="analysis.seizure">
      <div class="row">
        <NumberField
          class="grow"
          label="From"
          unit="s"
          :value="inSeconds(analysis.seizure[0])"
          @set="setSeizure($event, analysis.seizure[1] - analysis.seizure[0])"
        />
        <button @click="setKind('seizure')">At the cursor</button>
      </div>
      <NumberField
        label="To"
        unit="s"
        :above="analysis.seizure[0]"
        :value="inSeconds(analysis.seizure[1])"
        @set="marks.setTarget({ seizure: [analysis.seizure[0], $event] })"
      />
    </template>
    <FileRow
      v-if="typeof analysis.marks === 'string'"
      :path="analysis.marks"
      what="Marks from"
      action="Remove"
      @remove="doc.changeAnalysis({ marks: undefined })"
    />
    <FileRow
      v-if="analysis.noiseCov"
      :path="analysis.noiseCov"
      what="Noise from"
      action="Remove"
      @remove="doc.changeAnalysis({ noiseCov: undefined })"
    />
  </section>
</template>

<style scoped>
.title :deep(span) {
  font-weight: 600;
}
.labels {
  max-height: 7rem;
  overflow-y: auto;
}
</style>

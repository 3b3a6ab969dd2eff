<script setup lang="ts">
import { computed } from "vue";
import ChoiceField from "../../components/ChoiceField.vue";
import { usePipeline } from "../../stores/pipeline.js";
import { GAINS, useViewer } from "./viewer.js";

const MONTAGES = [
  ["average", "Average"],
  ["longitudinal", "Longitudinal bipolar"],
  ["transverse", "Transverse bipolar"],
  ["cz", "Against Cz"],
  ["ears", "Against the ears"],
  ["recorded", "As recorded"],
] as const;

const viewer = useViewer();
const pipeline = usePipeline();
const { settings, chosen } = viewer;
const montages = computed(() => MONTAGES.filter(([name]) => pipeline.recording.value?.montages.includes(name)));
const inUnit = (unit: string, values: number[]): [number, string][] =>
  values.map((value) => [value, value ? `${value} ${unit}`.trim() : "Off"]);
</script>

<template>
  <div class="toolbar row wrap" role="group" aria-label="Display">
    <ChoiceField label="Montage" :value="viewer.montage" :choices="montages" @set="chosen.montage = $event" />
    <ChoiceField
      label="Low cut"
      :value="settings.lowHz"
      :choices="inUnit('Hz', [0, 0.3, 0.5, 1, 1.6, 3, 5])"
      @set="settings.lowHz = $event"
    />
    <ChoiceField
      label="High cut"
      :value="settings.highHz"
      :choices="inUnit('Hz', [0, 15, 30, 40, 70, 100])"
      @set="settings.highHz = $event"
    />
    <ChoiceField
      label="Notch"
      :value="settings.notchHz"
      :choices="[[-1, 'Auto'], ...inUnit('Hz', [0, 50, 60])]"
      @set="settings.notchHz = $event"
    />
    <ChoiceField
      label="Sensitivity"
      :value="settings.gain"
      :choices="inUnit('µV/mm', GAINS)"
      @set="settings.gain = $event"
    />
    <ChoiceField
      label="Page"
      :value="chosen.seconds"
      :choices="inUnit('s', [1, 2, 5, 10, 15, 20, 30, 60])"
      @set="chosen.seconds = $event"
    />
    <ChoiceField
      label="Traces"
      :value="settings.rows"
      :choices="inUnit('', [12, 24, 32, 64, 128, 256])"
      @set="settings.rows = $event"
    />
    <label class="row polarity"><input v-model="settings.negativeUp" type="checkbox" /> Negative up</label>
  </div>
</template>

<style scoped>
.toolbar {
  align-items: end;
  gap: 0.2rem 0.6rem;
  padding: 0.3rem 1rem 0.5rem;
  border-bottom: 1px solid var(--line);
  background: var(--panel);
}
.field {
  flex-direction: column;
  align-items: start;
  gap: 0;
}
.field :deep(span) {
  color: var(--faint);
  font-size: 0.88rem;
}
.polarity {
  height: 2.1rem;
}
</style>

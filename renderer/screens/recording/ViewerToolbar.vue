<script setup lang="ts">
import { computed } from "vue";
import ChoiceField from "../../components/ChoiceField.vue";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";
import { useViewer } from "./viewer.js";

const MONTAGES = [
  ["average", "Average"],
  ["longitudinal", "Longitudinal bipolar"],
  ["transverse", "Transverse bipolar"],
  ["cz", "Against Cz"],
  ["ears", "Against the ears"],
  ["recorded", "As recorded"],
] as const;
const AUTOMATIC = -1;

const viewer = useViewer();
const pipeline = usePipeline();
const doc = useDocument();
const montages = computed(() => MONTAGES.filter(([name]) => pipeline.recording.value?.montages.includes(name)));
const numbers = computed(
  () =>
    [
      { key: "lowCut", label: "Low cut", unit: "Hz", values: [0, 0.3, 0.5, 1, 1.6, 3, 5] },
      { key: "highCut", label: "High cut", unit: "Hz", values: [0, 15, 30, 40, 70, 100] },
      { key: "notch", label: "Notch", unit: "Hz", values: [AUTOMATIC, 0, 50, 60] },
      { key: "sensitivity", label: "Sensitivity", unit: "µV/mm", values: viewer.gains },
      { key: "page", label: "Page", unit: "s", values: [1, 2, 5, 10, 15, 20, 30, 60] },
      { key: "traces", label: "Traces", unit: "", values: [12, 24, 32, 64, 128, 256] },
    ] as const,
);

/** A study may hold a value that is not among the usual ones. */
const fields = computed(() =>
  numbers.value.map(({ key, label, unit, values }) => {
    const value = viewer.settings[key] ?? AUTOMATIC;
    const nameOf = (each: number): string =>
      each === AUTOMATIC
        ? `Auto: ${viewer.mainsHz ? `${viewer.mainsHz} Hz` : "off"}`
        : each === 0
          ? "Off"
          : `${each} ${unit}`.trim();
    const choices = [...new Set([...values, value])].sort((a, b) => a - b).map((each) => [each, nameOf(each)] as const);
    return { key, label, value, choices };
  }),
);
</script>

<template>
  <div class="toolbar row wrap" role="group" aria-label="Display">
    <ChoiceField
      label="Montage"
      :value="viewer.montage"
      :choices="montages"
      @set="doc.changeDisplay({ montage: $event })"
    />
    <ChoiceField
      v-for="{ key, label, value, choices } in fields"
      :key="key"
      v-bind="{ label, value, choices }"
      @set="doc.changeDisplay({ [key]: $event === AUTOMATIC ? undefined : $event })"
    />
    <label class="row polarity">
      <input
        type="checkbox"
        :checked="viewer.settings.negativeUp"
        @change="doc.changeDisplay({ negativeUp: !viewer.settings.negativeUp })"
      />
      Negative up
    </label>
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

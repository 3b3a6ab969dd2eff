<script setup lang="ts">
import { computed } from "vue";
import {
  DEFAULT_METHOD,
  DEFAULT_SNR,
  INVERSE_METHOD_NAMES,
  INVERSE_METHODS,
  type InverseMethodName,
} from "../../../core/inverse/index.js";
import type { Analysis } from "../../../core/localize/analysis.js";
import { DEFAULT_BAND } from "../../../core/signal/eeg.js";
import { inSeconds } from "../../../core/units.js";
import ChoiceField from "../../components/ChoiceField.vue";
import NumberField from "../../components/NumberField.vue";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";

const METHODS = INVERSE_METHOD_NAMES.map((name): [InverseMethodName, string] => [name, INVERSE_METHODS[name].title]);
const LATENCIES = [
  ["onset", "Onset"],
  ["half-rise", "Half rise"],
  ["peak", "Peak"],
] as const;
const ORIENTATIONS = [
  ["free", "Free"],
  ["fixed", "Normal to the cortex"],
] as const;
const FILTERS = [
  ["usual", "Automatic"],
  ["own", "These edges"],
  ["off", "Off"],
] as const;
const BASELINES = [
  ["usual", "Automatic"],
  ["own", "This span"],
  ["off", "Off"],
] as const;
/** In seconds from a mark or an instant: where a baseline of one's own starts out. */
const BEFORE = [-0.2, -0.1];
const NOTCHES = [
  [0, "Automatic"],
  [50, "50 Hz"],
  [60, "60 Hz"],
  ["off", "Off"],
] as const;

const doc = useDocument();
const pipeline = usePipeline();
const analysis = computed(() => doc.analysis);
/** The defaults depend on the study, so they are taken from the last result. */
const used = computed(() => pipeline.sources.value?.result.settings);
const band = computed(() => (Array.isArray(analysis.value.band) ? analysis.value.band : undefined));
const baseline = computed(() => (Array.isArray(analysis.value.baseline) ? analysis.value.baseline : undefined));

/** A change that is made here is for seeing its effect, so a result that was shown is found again. */
async function set(keys: Analysis): Promise<void> {
  const wasShown = ["done", "running"].includes(pipeline.sources.status);
  doc.changeAnalysis(keys);
  if (wasShown) await pipeline.findSources();
}

function setBaseline(kind: (typeof BASELINES)[number][0]): Promise<void> {
  const [from, to] = BEFORE.map((offset) => inSeconds((analysis.value.time ?? 0) + offset));
  return set({ baseline: kind === "own" ? [from, to] : kind === "off" ? kind : undefined });
}

function setFilter(kind: (typeof FILTERS)[number][0]): Promise<void> {
  return set({ band: kind === "own" ? [DEFAULT_BAND[0], 40] : kind === "off" ? kind : undefined });
}
</script>

<template>
  <details>
    <summary>Method and filter</summary>
    <div class="stack">
      <ChoiceField
        label="Method"
        :value="analysis.method ?? DEFAULT_METHOD"
        :choices="METHODS"
        @set="set({ method: $event })"
      />
      <ChoiceField
        v-if="analysis.events"
        label="Moment"
        :value="analysis.latency ?? 'half-rise'"
        :choices="LATENCIES"
        @set="set({ latency: $event })"
      />
      <ChoiceField
        v-if="pipeline.model.value?.sources.normals || analysis.orientation"
        data-setting="analysis.orientation"
        label="Orientation"
        :value="analysis.orientation ?? 'free'"
        :choices="ORIENTATIONS"
        @set="set({ orientation: $event })"
      />
      <NumberField
        label="Assumed signal to noise"
        :min="0.1"
        :max="1000"
        :value="analysis.snr ?? DEFAULT_SNR"
        @set="set({ snr: $event })"
      />
      <ChoiceField
        data-setting="analysis.band"
        label="Band-pass"
        :value="band ? 'own' : analysis.band ? 'off' : 'usual'"
        :choices="FILTERS"
        @set="setFilter"
      />
      <template v-if="band">
        <NumberField
          label="Low edge"
          unit="Hz"
          :min="0.05"
          zero="no lower edge"
          :max="band[1] ? band[1] - 0.1 : undefined"
          :value="band[0]"
          @set="set({ band: [$event, band[1]] })"
        />
        <NumberField
          label="High edge"
          unit="Hz"
          :above="band[0]"
          zero="no upper edge"
          :value="band[1]"
          @set="set({ band: [band[0], $event] })"
        />
      </template>
      <ChoiceField
        label="Mains notch"
        :value="analysis.notch ?? 0"
        :choices="NOTCHES"
        @set="set({ notch: $event || undefined })"
      />
      <ChoiceField
        v-if="!analysis.seizure"
        data-setting="analysis.baseline"
        label="Baseline"
        :value="baseline ? 'own' : analysis.baseline ? 'off' : 'usual'"
        :choices="BASELINES"
        @set="setBaseline"
      />
      <template v-if="baseline">
        <NumberField
          label="Baseline from"
          unit="s"
          :max="baseline[1] - 0.001"
          :value="baseline[0]"
          @set="set({ baseline: [$event, baseline[1]] })"
        />
        <NumberField
          label="Baseline to"
          unit="s"
          :above="baseline[0]"
          :value="baseline[1]"
          @set="set({ baseline: [baseline[0], $event] })"
        />
        <p class="hint">{{ analysis.events ? "Timed from each mark." : "By the recording's clock." }}</p>
      </template>
      <label v-if="analysis.events" class="row">
        <input
          type="checkbox"
          :checked="analysis.align ?? true"
          @change="set({ align: analysis.align === false ? undefined : false })"
        />
        Align the marks before averaging
      </label>
      <h2>What the 95 % region allows for</h2>
      <NumberField
        label="Skull conductivity, off by a factor of"
        :min="1"
        :max="10"
        :value="analysis.skullFactor ?? used?.skullFactor"
        @set="set({ skullFactor: $event })"
      />
      <NumberField
        label="Electrodes, off by"
        unit="mm"
        :min="0"
        :max="20"
        :value="analysis.electrodeErrorMm ?? used?.electrodeErrorMm"
        @set="set({ electrodeErrorMm: $event })"
      />
    </div>
  </details>
</template>

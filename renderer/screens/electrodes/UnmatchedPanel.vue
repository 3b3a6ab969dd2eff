<script setup lang="ts">
import { computed, useId } from "vue";
import { montageLabels } from "../../../core/head/montage/sites.js";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";

const doc = useDocument();
const pipeline = usePipeline();
const list = useId();
const renamed = computed(() => new Map(Object.entries(doc.analysis.rename ?? {})));
/** If no electrode could be placed, every channel may need a name. */
const unmatched = computed(() => {
  const channels = pipeline.recording.value?.channels.filter(({ kind }) => kind === "eeg").map(({ name }) => name);
  return (pipeline.model.status === "failed" ? channels : pipeline.model.value?.unmatched) ?? [];
});
/** By the names in the file. */
const rows = computed(() => {
  const given = [...renamed.value.values()];
  const names = [...renamed.value.keys(), ...unmatched.value.filter((name) => !given.includes(name))];
  return [...new Set(names)].sort(new Intl.Collator("en", { numeric: true }).compare);
});
const candidates = computed(() => {
  const { unused = [], electrodes = [] } = pipeline.model.value ?? {};
  return unused.length > 0
    ? unused
    : montageLabels("10-05").filter((label) => !electrodes.some(({ name }) => name === label));
});

function rename(channel: string, { target }: Event): void {
  const names = new Map(renamed.value).set(channel, (target as HTMLInputElement).value.trim());
  const entries = [...names].filter(([, name]) => name !== "");
  doc.changeAnalysis({ rename: entries.length > 0 ? Object.fromEntries(entries) : undefined });
}
</script>

<template>
  <section v-if="rows.length > 0" class="stack">
    <h2>Channels without an electrode</h2>
    <p class="hint">Give each the name of its electrode, or leave it out.</p>
    <label v-for="channel in rows" :key="channel" class="field">
      <span class="clip grow">{{ channel }}</span>
      <span v-if="unmatched.includes(renamed.get(channel) ?? '')" class="hint">not known</span>
      <input
        type="text"
        size="9"
        placeholder="left out"
        :aria-label="`Electrode of ${channel}`"
        :list="list"
        :value="renamed.get(channel)"
        @change="rename(channel, $event)"
      />
    </label>
    <datalist :id="list"><option v-for="name in candidates" :key="name" :value="name" /></datalist>
  </section>
</template>

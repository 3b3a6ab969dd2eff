<script setup lang="ts">
import { computed, useId } from "vue";
import { montageLabels } from "../../../core/model/names/sites.js";
import { electrodeOptions } from "../../../host/service/study-paths.js";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";

const doc = useDocument();
const pipeline = usePipeline();
const list = useId();
const renamed = computed(() => new Map(Object.entries(doc.analysis.rename ?? {})));
/** If no electrode could be placed by the recording's own names, every channel may need another. */
const unmatched = computed(() => {
  const channels = pipeline.recording.value?.channels.filter(({ kind }) => kind === "eeg").map(({ name }) => name);
  if (pipeline.model.status !== "failed") return pipeline.model.value?.unmatched ?? [];
  return electrodeOptions(doc.study).file ? [] : (channels ?? []);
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
  // A channel is called bad or good by its new name.
  const [before, after] = [renamed.value.get(channel) ?? channel, names.get(channel) || channel];
  const following = (list?: string[]): string[] | undefined => list?.map((name) => (name === before ? after : name));
  doc.changeAnalysis({
    rename: entries.length > 0 ? Object.fromEntries(entries) : undefined,
    badChannels: following(doc.analysis.badChannels),
    goodChannels: following(doc.analysis.goodChannels),
  });
}
</script>

<template>
  <section v-if="rows.length > 0" class="stack">
    <h2>Channels without an electrode</h2>
    <p class="hint">Give each the name of its electrode, or leave it out.</p>
    <div class="stack rows">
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
    </div>
    <datalist :id="list"><option v-for="name in candidates" :key="name" :value="name" /></datalist>
  </section>
</template>

<style scoped>
.rows {
  max-height: 13rem;
  overflow-y: auto;
}
</style>

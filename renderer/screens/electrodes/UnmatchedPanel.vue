<script setup lang="ts">
import { computed, ref, useId } from "vue";
import { montageLabels } from "../../../core/model/names/sites.js";
import { electrodeOptions } from "../../../host/service/study-paths.js";
import ChoiceField from "../../components/ChoiceField.vue";
import TextField from "../../components/TextField.vue";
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
/** Channels that have an electrode, and that the user wants to rename all the same. */
const added = ref<string[]>([]);
const others = computed(() => {
  const inFile = new Map([...renamed.value].map(([channel, name]) => [name, channel]));
  const names = pipeline.recording.value?.channels.map(({ name }) => inFile.get(name) ?? name) ?? [];
  return names.filter((name) => !rows.value.includes(name));
});
/** By the names in the file. */
const rows = computed(() => {
  const given = [...renamed.value.values()];
  const names = [...renamed.value.keys(), ...added.value, ...unmatched.value.filter((name) => !given.includes(name))];
  return [...new Set(names)].sort(new Intl.Collator("en", { numeric: true }).compare);
});
const candidates = computed(() => {
  const { unused = [], electrodes = [] } = pipeline.model.value ?? {};
  return unused.length > 0
    ? unused
    : montageLabels("10-05").filter((label) => !electrodes.some(({ name }) => name === label));
});

function rename(channel: string, text: string): void {
  const names = new Map(renamed.value).set(channel, text.trim());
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
  <section v-if="doc.analysis.recording" class="stack" data-setting="analysis.rename">
    <h2>{{ unmatched.length > 0 ? "Channels without an electrode" : "Channels' names" }}</h2>
    <p v-if="unmatched.length > 0" class="hint">Give each the name of its electrode, or leave it out.</p>
    <div v-if="rows.length > 0" class="stack rows">
      <label v-for="channel in rows" :key="channel" class="field">
        <span class="clip grow">{{ channel }}</span>
        <span v-if="unmatched.includes(renamed.get(channel) ?? '')" class="hint">not known</span>
        <TextField
          size="9"
          :placeholder="unmatched.includes(channel) ? 'left out' : channel"
          :aria-label="`Electrode of ${channel}`"
          :list="list"
          :value="renamed.get(channel)"
          @set="rename(channel, $event)"
        />
      </label>
    </div>
    <ChoiceField
      v-if="others.length > 0"
      :key="rows.length"
      label="Rename"
      value=""
      :choices="[['', 'a channel…'], ...others.map((name) => [name, name] as const)]"
      @set="$event && added.push($event)"
    />
    <datalist :id="list"><option v-for="name in candidates" :key="name" :value="name" /></datalist>
  </section>
</template>

<style scoped>
.rows {
  max-height: 13rem;
  overflow-y: auto;
}
</style>

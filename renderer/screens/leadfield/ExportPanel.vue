<script setup lang="ts">
import { ref } from "vue";
import type { LeadfieldFormat } from "../../../core/formats/leadfields/index.js";
import ChoiceField from "../../components/ChoiceField.vue";
import { call } from "../../service.js";
import { useDocument } from "../../stores/document.js";
import { useFiles } from "../../stores/files.js";

const FORMATS: Record<LeadfieldFormat, { title: string; name: string }> = {
  npy: { title: "NumPy", name: "leadfield.npy" },
  mne: { title: "MNE", name: "leadfield-fwd.fif" },
  fieldtrip: { title: "FieldTrip", name: "leadfield.mat" },
  brainstorm: { title: "Brainstorm", name: "headmodel_headfield.mat" },
  openmeeg: { title: "OpenMEEG", name: "head.geom" },
  csv: { title: "CSV table", name: "leadfield.csv" },
};
const choices = Object.entries(FORMATS).map(([format, { title }]) => [format as LeadfieldFormat, title] as const);

const doc = useDocument();
const files = useFiles();
const format = ref<LeadfieldFormat>("npy");

function save(): Promise<void> {
  const asked = { study: doc.study, format: format.value };
  return files.write(
    "Export the leadfield",
    FORMATS[format.value].name,
    (path) => (options) => call("exportLeadfield", { ...asked, path }, options),
  );
}
</script>

<template>
  <section class="field">
    <ChoiceField label="Export for" :value="format" :choices="choices" @set="format = $event" />
    <button @click="save">Export…</button>
  </section>
</template>

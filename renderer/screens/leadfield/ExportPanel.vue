<script setup lang="ts">
import { ref } from "vue";
import type { LeadfieldFormat } from "../../../core/formats/leadfields/index.js";
import ChoiceField from "../../components/ChoiceField.vue";
import { LEADFIELDS } from "../../output-names.js";
import { call } from "../../service.js";
import { useDocument } from "../../stores/document.js";
import { useOutputs } from "../../stores/outputs.js";

const choices = Object.entries(LEADFIELDS).map(([format, { title }]) => [format as LeadfieldFormat, title] as const);

const doc = useDocument();
const outputs = useOutputs();
const format = ref<LeadfieldFormat>("npy");

function save(): Promise<void> {
  const asked = { study: doc.study, format: format.value };
  return outputs.write(
    "Export the leadfield",
    LEADFIELDS[format.value],
    (path) => (options) => call("exportLeadfield", { ...asked, path }, options),
    (path, options) => call("leadfieldFiles", { ...asked, path }, options),
  );
}
</script>

<template>
  <section class="field">
    <ChoiceField label="Export for" :value="format" :choices="choices" @set="format = $event" />
    <button @click="save">Export…</button>
  </section>
</template>

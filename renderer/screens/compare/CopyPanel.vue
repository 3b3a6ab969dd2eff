<script setup lang="ts">
import { computed } from "vue";
import ChoiceField from "../../components/ChoiceField.vue";
import NumberField from "../../components/NumberField.vue";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";
import { conductivitiesOf } from "../head/edits.js";
import { formulationChoices } from "../leadfield/methods.js";
import { EXTRAS, useCopy, type Extra } from "./copy.js";

const doc = useDocument();
const pipeline = usePipeline();
const copy = useCopy();
const tissues = computed(() =>
  Object.entries(conductivitiesOf(pipeline.head.value, doc.head)).flatMap(([name, own]) =>
    typeof own === "number" ? { name, own, value: Number(copy.changes.tissues?.[name] ?? own) } : [],
  ),
);
const extras = computed(() => (Object.keys(EXTRAS) as Extra[]).filter((key) => doc.head[key]));
const without = computed({
  get: () => [...(copy.changes.without ?? [])],
  set: (keys) => copy.change({ without: keys }),
});
const formulation = computed(() => copy.study.forward?.formulation ?? "symmetric");
</script>

<template>
  <section class="stack">
    <div class="field">
      <h2>A copy of this study</h2>
      <button class="link" :disabled="!copy.isChanged" @click="copy.changes = {}">Reset</button>
    </div>
    <NumberField
      v-for="{ name, own, value } in tissues"
      :key="name"
      :class="{ changed: value !== own }"
      :label="name"
      :unit="value === own ? 'S/m' : `S/m, was ${own}`"
      :min="0"
      :value="value"
      @set="copy.change({ tissues: { ...copy.changes.tissues, [name]: $event } })"
    />
    <ChoiceField
      label="Formulation"
      :value="formulation"
      :choices="formulationChoices(formulation)"
      @set="copy.change({ forward: { formulation: $event, solver: 'auto' } })"
    />
    <label v-for="key in extras" :key="key" class="row"
      ><input v-model="without" type="checkbox" :value="key" /> Without the {{ EXTRAS[key] }}</label
    >
  </section>
</template>

<style scoped>
.changed {
  color: var(--accent);
  font-weight: 600;
}
</style>

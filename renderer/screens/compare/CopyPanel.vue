<script setup lang="ts">
import { computed } from "vue";
import ChoiceField from "../../components/ChoiceField.vue";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";
import ConductivityFields from "../head/ConductivityFields.vue";
import { conductivitiesOf } from "../head/edits.js";
import { formulationChoices } from "../leadfield/methods.js";
import { EXTRAS, useCopy, type Extra } from "./copy.js";

const doc = useDocument();
const pipeline = usePipeline();
const copy = useCopy();
const own = computed(() => conductivitiesOf(pipeline.head.value, doc.head));
const tissues = computed(() =>
  Object.fromEntries(Object.entries(own.value).map(([name, spec]) => [name, copy.changes.tissues?.[name] ?? spec])),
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
    <ConductivityFields
      :tissues="tissues"
      :before="own"
      @set="(name, spec) => copy.change({ tissues: { ...copy.changes.tissues, [name]: spec } })"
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

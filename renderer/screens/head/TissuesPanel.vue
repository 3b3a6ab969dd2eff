<script setup lang="ts">
import { computed } from "vue";
import { roleOfName } from "../../../core/head/roles.js";
import type { ConductivitySpec } from "../../../core/study/schema/head.js";
import { PRESETS } from "../../../host/service/tissues.js";
import ChoiceField from "../../components/ChoiceField.vue";
import NumberField from "../../components/NumberField.vue";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";
import ConductivityFields from "./ConductivityFields.vue";
import { conductivitiesOf, tissuesWithout } from "./edits.js";

const doc = useDocument();
const pipeline = usePipeline();

const tissues = computed(() => conductivitiesOf(pipeline.head.value, doc.head));
const lacking = computed(() => tissuesWithout(doc.head));

function valuesOf({ values }: (typeof PRESETS)[number]): [string, number][] {
  return Object.entries(tissues.value).flatMap(([name, spec]): [string, number][] => {
    const role = roleOfName(name);
    return role && (typeof spec === "number" || "radial" in spec) ? [[name, values[role]]] : [];
  });
}

const preset = computed(() =>
  PRESETS.map(valuesOf).findIndex(
    (values) => values.length > 0 && values.every(([name, value]) => tissues.value[name] === value),
  ),
);
const choices = computed(() => [
  ...PRESETS.map(({ name }, index) => [index, name] as const),
  ...(preset.value < 0 ? [[-1, "Your own"] as const] : []),
]);

function set(changes: [string, ConductivitySpec][]): void {
  doc.changeHead({ tissues: { ...doc.head.tissues, ...Object.fromEntries(changes) } });
}
</script>

<template>
  <section v-if="Object.keys(tissues).length + lacking.length > 0" class="stack" data-setting="head.tissues">
    <h2>Conductivities</h2>
    <ChoiceField
      label="Preset"
      :value="preset"
      :choices="choices"
      @set="$event >= 0 && set(valuesOf(PRESETS[$event]))"
    />
    <p v-if="preset >= 0" class="hint">{{ PRESETS[preset].source }}</p>
    <NumberField v-for="name in lacking" :key="name" :label="name" unit="S/m" :above="0" @set="set([[name, $event]])" />
    <ConductivityFields :tissues="tissues" @set="(name, spec) => set([[name, spec]])" />
  </section>
</template>

<script setup lang="ts">
import { computed } from "vue";
import { roleOfName } from "../../../core/head/roles.js";
import type { ConductivitySpec } from "../../../core/study/schema/head.js";
import { PRESETS } from "../../../host/service/presets.js";
import ChoiceField from "../../components/ChoiceField.vue";
import NumberField from "../../components/NumberField.vue";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";
import { conductivitiesOf } from "./conductivities.js";

const doc = useDocument();
const pipeline = usePipeline();

const tissues = computed(() => conductivitiesOf(pipeline.head.value, doc.head));

function valuesOf({ values }: (typeof PRESETS)[number]): [string, number][] {
  return Object.entries(tissues.value).flatMap(([name, spec]): [string, number][] => {
    const role = roleOfName(name);
    return role && typeof spec === "number" ? [[name, values[role]]] : [];
  });
}

const preset = computed(() =>
  PRESETS.findIndex((each) => valuesOf(each).every(([name, value]) => tissues.value[name] === value)),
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
  <section class="stack">
    <h2>Conductivities</h2>
    <ChoiceField label="Preset" :value="preset" :choices="choices" @set="set(valuesOf(PRESETS[$event]))" />
    <p v-if="preset >= 0" class="hint">{{ PRESETS[preset].source }}</p>
    <template v-for="(spec, name) in tissues" :key="name">
      <NumberField
        v-if="typeof spec === 'number'"
        :label="name"
        unit="S/m"
        :min="0"
        :value="spec"
        @set="set([[name, $event]])"
      />
      <template v-else-if="'radial' in spec">
        <NumberField
          v-for="way in ['radial', 'tangential'] as const"
          :key="way"
          :label="`${name}, ${way}`"
          unit="S/m"
          :min="0"
          :value="spec[way]"
          @set="set([[name, { ...spec, [way]: $event }]])"
        />
      </template>
      <p v-else class="field">{{ name }} <span class="hint">a tensor, coloured by its direction</span></p>
    </template>
  </section>
</template>

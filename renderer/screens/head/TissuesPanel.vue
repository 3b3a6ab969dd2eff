<script setup lang="ts">
import { computed } from "vue";
import { roleOfName } from "../../../core/head/roles.js";
import type { ConductivitySpec } from "../../../core/study/schema/head.js";
import { PRESETS } from "../../../host/service/tissues.js";
import ChoiceField from "../../components/ChoiceField.vue";
import NumberField from "../../components/NumberField.vue";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";
import { conductivitiesOf } from "./edits.js";

const doc = useDocument();
const pipeline = usePipeline();

const tissues = computed(() => conductivitiesOf(pipeline.head.value, doc.head));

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

/** Both values start as the one that it had, so nothing changes until the user says how. */
function toggleLayered(name: string, spec: ConductivitySpec): void {
  if (typeof spec === "number") set([[name, { radial: spec, tangential: spec }]]);
  else if ("radial" in spec) set([[name, spec.radial]]);
}

const skulls = computed(() =>
  Object.entries(tissues.value).filter(
    ([name, spec]) => roleOfName(name) === "skull" && (typeof spec === "number" || "radial" in spec),
  ),
);
</script>

<template>
  <section v-if="Object.keys(tissues).length > 0" class="stack">
    <h2>Conductivities</h2>
    <ChoiceField
      label="Preset"
      :value="preset"
      :choices="choices"
      @set="$event >= 0 && set(valuesOf(PRESETS[$event]))"
    />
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
    <label v-for="[name, spec] in skulls" :key="name" class="row">
      <input type="checkbox" :checked="typeof spec !== 'number'" @change="toggleLayered(name, spec)" />
      Anisotropic {{ name }}
    </label>
  </section>
</template>

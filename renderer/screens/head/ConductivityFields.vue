<script setup lang="ts">
import { computed } from "vue";
import { roleOfName } from "../../../core/head/roles.js";
import type { ConductivitySpec } from "../../../core/study/schema/head.js";
import NumberField from "../../components/NumberField.vue";
import type { Bounds } from "../../numbers.js";

type Tissues = Readonly<Record<string, ConductivitySpec>>;
type Way = "radial" | "tangential";

/** A value that differs from the one `before` is picked out. */
const { tissues, before = undefined } = defineProps<{ tissues: Tissues; before?: Tissues }>();
const emit = defineEmits<{ set: [name: string, spec: ConductivitySpec] }>();

const skulls = computed(() =>
  Object.entries(tissues).filter(
    ([name, spec]) => roleOfName(name) === "skull" && (typeof spec === "number" || "radial" in spec),
  ),
);

/** Living tissue conducts. */
const boundsOf = (name: string): Bounds => ({ above: 0, zero: roleOfName(name) ? undefined : "air" });

function was(name: string, value: number, way?: Way): string | undefined {
  const old = before?.[name] ?? value;
  const then =
    typeof old === "number" ? old : "radial" in old && (way ? old[way] : `${old.radial} and ${old.tangential}`);
  return then === value || then === false ? undefined : String(then);
}

/** Both values start as the one that it had, so nothing changes until the user says how. */
function toggleLayered(name: string, spec: ConductivitySpec): void {
  if (typeof spec === "number") emit("set", name, { radial: spec, tangential: spec });
  else if ("radial" in spec) emit("set", name, spec.radial);
}
</script>

<template>
  <template v-for="(spec, name) in tissues" :key="name">
    <NumberField
      v-if="typeof spec === 'number'"
      v-bind="boundsOf(name)"
      :label="name"
      unit="S/m"
      :was="was(name, spec)"
      :value="spec"
      @set="emit('set', name, $event)"
    />
    <template v-else-if="'radial' in spec">
      <NumberField
        v-for="way in ['radial', 'tangential'] as const"
        :key="way"
        :label="`${name}, ${way}`"
        unit="S/m"
        :above="0"
        :was="was(name, spec[way], way)"
        :value="spec[way]"
        @set="emit('set', name, { ...spec, [way]: $event })"
      />
    </template>
    <p v-else class="field">{{ name }} <span class="hint">a tensor, coloured by its direction</span></p>
  </template>
  <label v-for="[name, spec] in skulls" :key="name" class="row">
    <input type="checkbox" :checked="typeof spec !== 'number'" @change="toggleLayered(name, spec)" />
    Anisotropic {{ name }}
  </label>
</template>

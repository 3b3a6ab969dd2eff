<script setup lang="ts">
import { scale } from "../../../core/geometry/vector.js";
import NumberField from "../../components/NumberField.vue";
import PointField from "../../components/PointField.vue";
import { useDocument } from "../../stores/document.js";
import { significant } from "../../words.js";
import { inStudyUnits, lengthInStudyUnits } from "../points.js";

/** The place and size of an opening or a lesion. They come and go in the study's units, and are shown in millimetres. */
defineProps<{ label: string; center: [number, number, number]; diameter: number }>();
defineEmits<{ set: [keys: { center: [number, number, number] } | { diameter: number }]; remove: [] }>();
const doc = useDocument();
</script>

<template>
  <div class="field">
    <strong>{{ label }}</strong>
    <PointField
      :label="label"
      :point="scale(center, doc.metres)"
      @set="$emit('set', { center: inStudyUnits($event, doc.metres) })"
    />
  </div>
  <div class="row">
    <NumberField
      class="grow"
      label="Diameter"
      unit="mm"
      :min="1"
      :max="150"
      :value="significant(1e3 * diameter * doc.metres)"
      @set="$emit('set', { diameter: lengthInStudyUnits($event / 1e3, doc.metres) })"
    />
    <button class="link" :aria-label="`Remove ${label.toLowerCase()}`" @click="$emit('remove')">Remove</button>
  </div>
</template>

<script setup lang="ts">
import type { Vec3 } from "../../core/geometry/vector.js";
import NumberField from "./NumberField.vue";

/** The point is in metres, and is shown in millimetres. */
const { point } = defineProps<{ label: string; point: Vec3 }>();
const emit = defineEmits<{ set: [point: Vec3] }>();

function set(axis: number, mm: number): void {
  const [x, y, z] = point.with(axis, mm / 1e3);
  emit("set", [x, y, z]);
}
</script>

<template>
  <div class="row">
    <NumberField
      v-for="(name, axis) in ['x', 'y', 'z']"
      :key="name"
      bare
      :label="`${label}, ${name} in mm`"
      :value="Number((1e3 * point[axis]).toFixed(1))"
      @set="set(axis, $event)"
    />
  </div>
</template>

<style scoped>
.row {
  gap: 0.25rem;
}
</style>

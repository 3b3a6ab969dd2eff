<script setup lang="ts">
import type { Vec3 } from "../../core/geometry/vector.js";
import SliceView, { type SliceProps } from "./SliceView.vue";

const props = defineProps<SliceProps>();
defineEmits<{ pick: [] }>();
const cursor = defineModel<Vec3>({ required: true });
const PLANES = ["Sagittal", "Coronal", "Axial"] as const;
</script>

<template>
  <SliceView
    v-for="plane in PLANES"
    :key="plane"
    v-model="cursor"
    v-bind="props"
    :plane="plane"
    @pick="$emit('pick')"
  />
</template>

<script setup lang="ts">
import type { Vec3 } from "../../core/geometry/vector.js";
import type { HeadAxes } from "../../core/study/localize/axes.js";
import type { HeadView } from "../../host/service/views.js";
import type { Extent } from "../drawing/camera.js";
import type { Markers } from "../drawing/markers.js";
import type { Overlay } from "../drawing/slice.js";
import SliceView from "./SliceView.vue";

const props = defineProps<{
  head: HeadView;
  axes: HeadAxes;
  extent: Extent;
  showsModel?: boolean;
  overlay?: Overlay;
  markers?: Markers;
}>();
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

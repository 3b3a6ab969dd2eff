<script setup lang="ts">
import { computed, reactive, ref, shallowRef, watch } from "vue";
import type { Problem } from "../../../core/errors.js";
import { dot, scale, type Vec3 } from "../../../core/geometry/vector.js";
import { joinMeshes } from "../../../core/geometry/weld.js";
import { roleOfName } from "../../../core/head/roles.js";
import AdoptionNotice from "../../components/AdoptionNotice.vue";
import ChoiceField from "../../components/ChoiceField.vue";
import RangeField from "../../components/RangeField.vue";
import SceneView from "../../components/SceneView.vue";
import SliceViews from "../../components/SliceViews.vue";
import StageMessages from "../../components/StageMessages.vue";
import StepLayout from "../../components/StepLayout.vue";
import { extentOf, makeCamera, OBLIQUE } from "../../drawing/camera.js";
import { css } from "../../drawing/colours.js";
import { useDocument } from "../../stores/document.js";
import { useFiles } from "../../stores/files.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";
import { useView } from "../../stores/view.js";
import { describeProblem } from "../../words.js";
import AnatomyPanel from "./AnatomyPanel.vue";
import { layersOf, type Layer } from "./layers.js";
import OpeningsPanel from "./OpeningsPanel.vue";
import TissuesPanel from "./TissuesPanel.vue";
import WhiteMatterPanel from "./WhiteMatterPanel.vue";

const CUTS = [
  [-1, "None"],
  [0, "Sagittal"],
  [1, "Coronal"],
  [2, "Axial"],
] as const;

const doc = useDocument();
const pipeline = usePipeline();
const files = useFiles();
const view = useView();
const head = computed(() => pipeline.head.value);
const extent = computed(() => extentOf(head.value?.surfaces.map(({ mesh }) => mesh.vertices) ?? []));
const picked = shallowRef<Vec3>();
const cursor = computed({ get: () => picked.value ?? extent.value.centre, set: (point) => (picked.value = point) });
const orbit = shallowRef(OBLIQUE);
const cutAxis = ref<number>(-1);
const isPlacing = ref(false);
const openings = ref<InstanceType<typeof OpeningsPanel>>();

const problems = computed(() => fresh(pipeline.head)?.problems ?? []);
const markers = computed(() => ({ problems: problems.value.flatMap(({ position }) => (position ? [position] : [])) }));
const showProblem = ({ position }: Problem): void => void (picked.value = position ?? picked.value);
watch(problems, ([first]) => first && showProblem(first), { immediate: true });

const layers = computed(() => (head.value ? layersOf(head.value, pipeline.axes) : []));
const opacities = reactive(new Map<string, number>());
const opacityOf = ({ name, usualOpacity }: Layer): number => opacities.get(name) ?? usualOpacity;
const shapes = computed(() =>
  layers.value.flatMap((layer) => layer.shapes.map((shape) => ({ ...shape, opacity: opacityOf(layer), isCut: true }))),
);

/** Through the crosshair. The part that is nearer to the eye is taken away. */
const cut = computed(() => {
  const axis = pipeline.axes.rows[cutAxis.value];
  const [, , toEye] = makeCamera(orbit.value, pipeline.axes, extent.value, { width: 1, height: 1 }).basis;
  return axis && { origin: cursor.value, normal: scale(axis, dot(axis, toEye) > 0 ? -1 : 1) };
});
const target = computed(() => {
  const surfaces = head.value?.surfaces ?? [];
  const skull = surfaces.filter(({ inside }) => roleOfName(inside) === "skull");
  return joinMeshes((isPlacing.value && skull.length > 0 ? skull : surfaces).map(({ mesh }) => mesh));
});

function pick(point: Vec3): void {
  picked.value = point;
  if (!isPlacing.value) return;
  openings.value?.add(point);
  for (const { name } of layers.value) if (roleOfName(name) === "skull") opacities.set(name, 1);
}
</script>

<template>
  <StepLayout title="Head" :alerts="[...problems, ...pipeline.head.warnings]">
    <div v-if="head" class="viewports anatomy">
      <SceneView
        v-model:orbit="orbit"
        label="The head in 3-D"
        v-bind="{ shapes, extent, markers, cut, target }"
        :axes="pipeline.axes"
        :prompt="isPlacing ? 'Click the skull at the middle of the opening.' : undefined"
        @pick="pick"
      />
      <SliceViews v-model="cursor" :head="head" :axes="pipeline.axes" :markers="markers" shows-model />
      <section class="layers stack">
        <h2>Opacity</h2>
        <RangeField
          v-for="(layer, index) in layers"
          :key="index"
          :label="layer.name"
          :model-value="opacityOf(layer)"
          @update:model-value="opacities.set(layer.name, $event)"
        >
          <span class="swatch" :style="{ background: css(layer.swatch) }" />
        </RangeField>
        <ChoiceField label="Cutting plane" :value="cutAxis" :choices="CUTS" @set="cutAxis = $event" />
        <p v-if="cut" class="hint">It passes through the crosshair.</p>
      </section>
    </div>
    <div v-else class="empty">
      <p v-if="pipeline.head.status === 'running'" class="hint">Reading the head…</p>
      <button v-else @click="pipeline.head.run">Read the head</button>
    </div>
    <template #panel>
      <section v-if="problems.length > 0" class="stack">
        <div v-for="(problem, i) in problems" :key="i" class="notice error" role="alert">
          {{ describeProblem(problem) }}
          <button v-if="problem.position" class="link" @click="showProblem(problem)">Show where</button>
        </div>
        <button v-if="doc.head.surfaces && files.missing.length === 0" class="primary" @click="files.repair">
          Repair the surfaces
        </button>
        <button v-if="doc.past.length > 0" @click="doc.undo">Undo the last change</button>
      </section>
      <AdoptionNotice step="head" />
      <StageMessages :stage="pipeline.head" />
      <AnatomyPanel />
      <TissuesPanel />
      <WhiteMatterPanel />
      <OpeningsPanel ref="openings" v-model="isPlacing" />
    </template>
    <template #next>
      <button class="primary" @click="view.screen = 'electrodes'">Next: electrodes</button>
    </template>
  </StepLayout>
</template>

<style scoped>
.layers {
  align-content: start;
  gap: 0.4rem;
  padding: 0.7rem;
  overflow-y: auto;
}
.layers :deep(.name) {
  width: 4.8rem;
}
.swatch {
  display: inline-block;
  width: 0.7rem;
  height: 0.7rem;
  margin-right: 0.35rem;
  border-radius: 50%;
}
</style>

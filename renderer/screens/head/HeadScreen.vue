<script setup lang="ts">
import { computed, reactive, ref, shallowRef, useTemplateRef, watch } from "vue";
import type { Problem } from "../../../core/errors.js";
import { dot, scale, type Vec3 } from "../../../core/geometry/vector.js";
import { joinMeshes } from "../../../core/geometry/weld.js";
import { roleOfName } from "../../../core/head/roles.js";
import { UNNAMED } from "../../../host/service/tissues.js";
import AdoptionNotice from "../../components/AdoptionNotice.vue";
import ChoiceField from "../../components/ChoiceField.vue";
import ProblemList from "../../components/ProblemList.vue";
import RangeField from "../../components/RangeField.vue";
import SceneView from "../../components/SceneView.vue";
import SliceViews from "../../components/SliceViews.vue";
import StageMessages from "../../components/StageMessages.vue";
import StepLayout from "../../components/StepLayout.vue";
import WorkInProgress from "../../components/WorkInProgress.vue";
import { onEscape } from "../../components/keys.js";
import { extentOf, makeCamera, OBLIQUE } from "../../drawing/camera.js";
import { css } from "../../drawing/colours.js";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";
import { useView } from "../../stores/view.js";
import AnatomyPanel from "./AnatomyPanel.vue";
import DefectsPanel, { type Defect } from "./DefectsPanel.vue";
import SurfacesPanel from "./SurfacesPanel.vue";
import TissuesPanel from "./TissuesPanel.vue";
import WhiteMatterPanel from "./WhiteMatterPanel.vue";
import { headParts, VEIL, type HeadPart } from "./parts.js";

const CUTS = [
  [-1, "None"],
  [0, "Sagittal"],
  [1, "Coronal"],
  [2, "Axial"],
] as const;
const PROMPTS = {
  opening: "Click the skull at the middle of the opening.",
  lesion: "Click the middle of the lesion on a slice.",
};

const doc = useDocument();
const pipeline = usePipeline();
const view = useView();
const head = computed(() => pipeline.head.value);
const extent = computed(() => extentOf(head.value?.surfaces.map(({ mesh }) => mesh.vertices) ?? []));
const picked = shallowRef<Vec3>();
const cursor = computed({ get: () => picked.value ?? extent.value.centre, set: (point) => (picked.value = point) });
const orbit = shallowRef(OBLIQUE);
const cutAxis = ref<number>(-1);
const placing = ref<Defect>();
onEscape(() => (placing.value = undefined));
const defects = useTemplateRef("defects");
const isOld = computed(() => pipeline.head.status !== "done" && pipeline.head.status !== "running");

const problems = computed(() => fresh(pipeline.head)?.problems ?? []);
const markers = computed(() => ({ problems: problems.value.flatMap(({ position }) => (position ? [position] : [])) }));
const showProblem = ({ position }: Problem): void => void (picked.value = position ?? picked.value);
watch(problems, ([first]) => first && showProblem(first), { immediate: true });

const isUnnamed = computed(() => doc.head.surfaces?.some(({ inside, outside }) => [inside, outside].includes(UNNAMED)));
/** The list of surfaces opens when it is needed, and does not close under the user's hand at the last name. */
const wasUnnamed = ref(false);
watch(isUnnamed, (now) => (wasUnnamed.value ||= now === true), { immediate: true });

const parts = computed(() => (head.value ? headParts(head.value, pipeline.axes) : []));
const opacities = reactive(new Map<string, number>());
const opacityOf = ({ name, usualOpacity }: HeadPart): number => opacities.get(name) ?? usualOpacity;
const shapes = computed(() =>
  parts.value.flatMap((part) => part.shapes.map((shape) => ({ ...shape, opacity: opacityOf(part), isCut: true }))),
);

/** Through the crosshair. The part that is nearer to the eye is taken away. */
const cut = computed(() => {
  const axis = pipeline.axes.rows[cutAxis.value];
  const [, , toEye] = makeCamera(orbit.value, pipeline.axes, extent.value, { width: 1, height: 1 }).basis;
  return axis && { origin: cursor.value, normal: scale(axis, dot(axis, toEye) > 0 ? -1 : 1) };
});
const target = computed(() => {
  const surfaces = head.value?.surfaces ?? [];
  const role = placing.value && { opening: "skull", lesion: "brain" }[placing.value];
  const meant = surfaces.filter(({ inside }) => role && roleOfName(inside) === role);
  return joinMeshes((meant.length > 0 ? meant : surfaces).map(({ mesh }) => mesh));
});

function pick(point: Vec3): void {
  picked.value = point;
  // What is placed must be seen.
  if (placing.value === "opening")
    for (const { name } of parts.value) if (roleOfName(name) === "skull") opacities.set(name, 1);
  if (placing.value === "lesion") opacities.set("cortex", VEIL);
  defects.value?.place(point);
}
</script>

<template>
  <StepLayout title="Head" :alerts="[...problems, ...pipeline.head.problems, ...pipeline.head.warnings]">
    <div v-if="head" class="viewports anatomy" :class="{ old: isOld }" :aria-busy="pipeline.head.status === 'running'">
      <SceneView
        v-model:orbit="orbit"
        label="The head in 3-D"
        v-bind="{ shapes, extent, markers, cut, target }"
        :axes="pipeline.axes"
        :prompt="placing && PROMPTS[placing]"
        @pick="pick"
      />
      <SliceViews
        v-model="cursor"
        v-bind="{ head, extent, markers }"
        :axes="pipeline.axes"
        shows-model
        @pick="pick(cursor)"
      />
      <section class="parts stack">
        <h2>Opacity in 3-D</h2>
        <RangeField
          v-for="(part, index) in parts"
          :key="index"
          :label="part.name"
          :model-value="opacityOf(part)"
          @update:model-value="opacities.set(part.name, $event)"
        >
          <span class="swatch" :style="{ background: css(part.swatch) }" />
        </RangeField>
        <ChoiceField label="Cutting plane" :value="cutAxis" :choices="CUTS" @set="cutAxis = $event" />
        <p v-if="cut" class="hint">It passes through the crosshair.</p>
      </section>
    </div>
    <WorkInProgress v-else-if="pipeline.head.status === 'running'" />
    <div v-else class="empty"><h2>The head has not been read</h2></div>
    <template #panel>
      <section v-if="problems.length > 0" class="stack">
        <ProblemList v-slot="{ problem }" :problems="problems">
          <button v-if="problem.position" class="link" @click="showProblem(problem)">Show where</button>
        </ProblemList>
        <button v-if="doc.past.length > 0 && !isUnnamed" @click="doc.undo">Undo the last change</button>
      </section>
      <StageMessages :stage="pipeline.head" />
      <AdoptionNotice step="head" />
      <SurfacesPanel v-if="doc.head.surfaces" :surfaces="doc.head.surfaces" :open="wasUnnamed" />
      <AnatomyPanel />
      <TissuesPanel />
      <DefectsPanel ref="defects" v-model="placing" />
      <WhiteMatterPanel />
    </template>
    <template #next>
      <button class="primary" @click="view.screen = 'electrodes'">Next: electrodes</button>
    </template>
  </StepLayout>
</template>

<style scoped>
.parts {
  align-content: start;
  gap: 0.4rem;
  padding: 0.7rem;
  overflow-y: auto;
}
.parts :deep(.name) {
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

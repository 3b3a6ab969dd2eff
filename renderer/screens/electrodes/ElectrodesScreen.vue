<script setup lang="ts">
import { computed, ref, shallowRef } from "vue";
import { HEAT } from "../../../core/drawing/raster.js";
import type { Vec3 } from "../../../core/geometry/vector.js";
import { joinMeshes } from "../../../core/geometry/weld.js";
import { FIDUCIALS, hasFiducials, type Landmarks } from "../../../core/model/landmarks.js";
import AdoptionNotice from "../../components/AdoptionNotice.vue";
import ColourBar from "../../components/ColourBar.vue";
import PointField from "../../components/PointField.vue";
import SceneView from "../../components/SceneView.vue";
import StageMessages from "../../components/StageMessages.vue";
import StepLayout from "../../components/StepLayout.vue";
import WorkInProgress from "../../components/WorkInProgress.vue";
import { onEscape } from "../../components/keys.js";
import { extentOf, OBLIQUE, SIDES, type Orbit } from "../../drawing/camera.js";
import { css, PICKED } from "../../drawing/colours.js";
import { balls } from "../../drawing/shapes.js";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";
import { useView } from "../../stores/view.js";
import { inStudyUnits } from "../points.js";
import PositionsPanel from "./PositionsPanel.vue";
import ResidualsPanel from "./ResidualsPanel.vue";
import UnmatchedPanel from "./UnmatchedPanel.vue";

type Fiducial = (typeof FIDUCIALS)[number];

const LANDMARKS = {
  nasion: { name: "Nasion", side: SIDES.Front, where: "the dip between the eyes" },
  lpa: { name: "Left ear", side: SIDES.Left, where: "the point just in front of the patient's left ear canal" },
  rpa: { name: "Right ear", side: SIDES.Right, where: "the point just in front of the patient's right ear canal" },
};
/** The end of the colour scale, in metres. Farther than this, an electrode is warned of. */
const FAR = 0.01;
const MOST_LABELS = 140;
const SCALP = [190, 196, 205] as const;
const ELECTRODE = [40, 110, 220] as const;

const doc = useDocument();
const pipeline = usePipeline();
const view = useView();
const head = computed(() => pipeline.head.value);
const model = computed(() => fresh(pipeline.model));
const electrodes = computed(() => model.value?.electrodes ?? []);
/** Electrodes that are placed by name are made on the scalp, and have no residual to show. */
const wereMoved = computed(() => electrodes.value.some(({ displacement }) => displacement >= 5e-5));

const orbit = shallowRef(OBLIQUE);
const secondOrbit = shallowRef<Orbit>(SIDES.Top);
const picking = ref<Fiducial>();
onEscape(() => (picking.value = undefined));
/** A study holds all three landmarks or none, so the first two wait here. */
const pending = shallowRef<Partial<Landmarks>>({});
const landmarks = computed<Partial<Landmarks>>(() => ({ ...head.value?.landmarks, ...pending.value }));

function startPicking(key: Fiducial): void {
  picking.value = picking.value === key ? undefined : key;
  if (picking.value && pipeline.axes.known) orbit.value = LANDMARKS[key].side;
}

function setLandmark(key: Fiducial | undefined, point: Vec3): void {
  if (!key) return;
  const all = { ...landmarks.value, [key]: point };
  picking.value = undefined;
  pending.value = hasFiducials(all) ? {} : all;
  if (!hasFiducials(all)) return;
  const convert = (given: Vec3): ReturnType<typeof inStudyUnits> => inStudyUnits(given, doc.metres);
  const { nasion, lpa, rpa, inion } = all;
  doc.change({
    landmarks: { nasion: convert(nasion), lpa: convert(lpa), rpa: convert(rpa), inion: inion && convert(inion) },
  });
}

const scalp = computed(() =>
  joinMeshes(head.value?.surfaces.filter(({ outside }) => outside === "air").map(({ mesh }) => mesh) ?? []),
);
const extent = computed(() => extentOf([scalp.value.vertices]));
const placed = computed(() =>
  FIDUCIALS.flatMap((key) =>
    landmarks.value[key] ? { text: LANDMARKS[key].name, position: landmarks.value[key] } : [],
  ),
);
const shapes = computed(() => {
  const { radius } = extent.value;
  const cap = electrodes.value.map(({ position, displacement }) => ({
    position,
    colour: wereMoved.value ? HEAT(displacement / FAR) : ELECTRODE,
  }));
  return [
    { mesh: scalp.value, colour: SCALP, opacity: electrodes.value.some(({ implanted }) => implanted) ? 0.3 : 1 },
    balls(cap, radius / (cap.length > MOST_LABELS ? 45 : 32)),
    balls(
      placed.value.map(({ position }) => ({ position, colour: PICKED })),
      radius / 28,
    ),
  ];
});
const markers = computed(() => {
  const worst = electrodes.value.toSorted((a, b) => b.displacement - a.displacement).slice(0, MOST_LABELS);
  return {
    labels: [
      ...worst.map(({ name, position }) => ({ text: name, position })),
      ...placed.value.map((landmark) => ({ ...landmark, colour: css(PICKED), isBelow: true })),
    ],
    problems: pipeline.model.problems.flatMap(({ position }) => (position ? [position] : [])),
  };
});
</script>

<template>
  <StepLayout title="Electrodes" :alerts="[...pipeline.model.problems, ...pipeline.warnings.electrodes]">
    <WorkInProgress v-if="!head && pipeline.head.status === 'running'" />
    <div v-else-if="pipeline.model.status === 'waiting' && pipeline.head.status !== 'running'" class="empty">
      <h2>The head comes first</h2>
      <button class="primary" @click="view.screen = 'head'">Go there</button>
    </div>
    <div v-else class="viewports">
      <SceneView
        v-model:orbit="orbit"
        label="The electrodes on the scalp"
        v-bind="{ shapes, extent, markers }"
        :axes="pipeline.axes"
        :target="scalp"
        :prompt="picking && `Click ${LANDMARKS[picking].where}.`"
        @pick="setLandmark(picking, $event)"
      />
      <SceneView
        v-model:orbit="secondOrbit"
        label="The whole cap"
        v-bind="{ shapes, extent, markers }"
        :axes="pipeline.axes"
        hides-sides
      >
        <ColourBar v-if="wereMoved" :ends="['0', `${1e3 * FAR} mm from the scalp`]" />
      </SceneView>
    </div>
    <template #panel>
      <StageMessages
        :stage="pipeline.model"
        :warnings="pipeline.warnings.electrodes"
        :said="[...pipeline.head.notes, ...pipeline.recording.notes]"
      />
      <AdoptionNotice step="electrodes" />
      <PositionsPanel />
      <UnmatchedPanel />
      <section class="stack" data-setting="landmarks">
        <h2>Landmarks <span class="hint">(mm)</span></h2>
        <div v-for="key in FIDUCIALS" :key="key" class="field">
          <button
            class="grow"
            :aria-pressed="picking === key"
            :aria-label="`Pick: ${LANDMARKS[key].name}`"
            @click="startPicking(key)"
          >
            {{ LANDMARKS[key].name }}
          </button>
          <PointField
            v-if="landmarks[key]"
            :label="LANDMARKS[key].name"
            :point="landmarks[key]"
            @set="setLandmark(key, $event)"
          />
          <span v-else class="hint grow">not picked</span>
        </div>
        <p class="hint">Choose one, then click it on the head. The cap is fitted again at once.</p>
      </section>
      <ResidualsPanel v-if="wereMoved" :electrodes="electrodes" :far="FAR" />
    </template>
    <template #next>
      <button class="primary" @click="view.screen = 'leadfield'">Next: leadfield</button>
    </template>
  </StepLayout>
</template>

<style scoped>
.viewports {
  grid-template-columns: 1.2fr 1fr;
}
</style>

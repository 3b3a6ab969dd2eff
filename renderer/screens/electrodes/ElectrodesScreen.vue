<script setup lang="ts">
import { computed, ref, shallowRef } from "vue";
import { baseName } from "../../../core/formats/files.js";
import type { Vec3 } from "../../../core/geometry/vector.js";
import { joinMeshes } from "../../../core/geometry/weld.js";
import { FIDUCIALS, hasFiducials, type Landmarks } from "../../../core/head/montage/landmarks.js";
import { HEAT } from "../../../core/drawing/raster.js";
import { median } from "../../../core/math/statistics.js";
import AdoptionNotice from "../../components/AdoptionNotice.vue";
import ChoiceField from "../../components/ChoiceField.vue";
import ColourBar from "../../components/ColourBar.vue";
import PointField from "../../components/PointField.vue";
import SceneView from "../../components/SceneView.vue";
import StageMessages from "../../components/StageMessages.vue";
import StepLayout from "../../components/StepLayout.vue";
import { extentOf, OBLIQUE, SIDES } from "../../drawing/camera.js";
import { balls } from "../../drawing/shapes.js";
import { useDocument } from "../../stores/document.js";
import { useFiles } from "../../stores/files.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";
import { useView } from "../../stores/view.js";
import { inStudyUnits } from "../points.js";
import UnmatchedPanel from "./UnmatchedPanel.vue";

type Fiducial = (typeof FIDUCIALS)[number];

const LANDMARKS = {
  nasion: { name: "Nasion", side: SIDES.Front, where: "the dip between the eyes" },
  lpa: { name: "Left ear", side: SIDES.Left, where: "the point just in front of the patient's left ear canal" },
  rpa: { name: "Right ear", side: SIDES.Right, where: "the point just in front of the patient's right ear canal" },
};
const MONTAGES = [
  ["10-20", "10-20"],
  ["10-10", "10-10"],
  ["10-05", "10-05"],
] as const;
const FITS = [
  ["", "None: as in the file"],
  ["rigid", "Turn and shift"],
  ["scaled", "Turn, shift and scale"],
] as const;
/** The end of the colour scale, in metres. Farther than this, an electrode is warned of. */
const FAR = 0.01;
const MOST_LABELS = 140;

const doc = useDocument();
const pipeline = usePipeline();
const files = useFiles();
const view = useView();
const head = computed(() => pipeline.head.value);
const model = computed(() => fresh(pipeline.model));
const spec = computed(() => {
  const { electrodes } = doc.study;
  return typeof electrodes === "string" ? { file: electrodes } : (electrodes ?? {});
});
const montage = computed(() =>
  Array.isArray(spec.value.montage) ? undefined : (spec.value.montage ?? (doc.head.template && "10-10")),
);
const worstFirst = computed(
  () =>
    model.value?.electrodes.toSorted((a, b) => Math.round(1e4 * b.displacement) - Math.round(1e4 * a.displacement)) ??
    [],
);
const mm = (metres: number): string => (1e3 * metres).toFixed(1);

const orbit = shallowRef(OBLIQUE);
const picking = ref<Fiducial>();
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
  [picking.value, pending.value] = [undefined, hasFiducials(all) ? {} : all];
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
  const electrodes = model.value?.electrodes ?? [];
  const radius = extent.value.radius / (electrodes.length > MOST_LABELS ? 45 : 32);
  return [
    {
      mesh: scalp.value,
      colour: [190, 196, 205] as const,
      opacity: electrodes.some(({ implanted }) => implanted) ? 0.3 : 1,
    },
    balls(
      electrodes.map(({ position, displacement }) => ({ position, colour: HEAT(displacement / FAR) })),
      radius,
    ),
    balls(
      placed.value.map(({ position }) => ({ position, colour: [60, 220, 255] as const })),
      extent.value.radius / 30,
    ),
  ];
});
const markers = computed(() => ({
  labels: [
    ...worstFirst.value.slice(0, MOST_LABELS).map(({ name, position }) => ({ text: name, position })),
    ...placed.value.map((landmark) => ({ ...landmark, colour: "#7de8ff", isBelow: true })),
  ],
  problems: pipeline.model.problems.flatMap(({ position }) => (position ? [position] : [])),
}));
</script>

<template>
  <StepLayout title="Electrodes" :alerts="pipeline.model.problems">
    <div class="viewports">
      <SceneView
        v-model:orbit="orbit"
        label="The electrodes on the scalp"
        v-bind="{ shapes, extent, markers }"
        :axes="pipeline.axes"
        :target="scalp"
        :prompt="picking && `Click ${LANDMARKS[picking].where}.`"
        @pick="setLandmark(picking, $event)"
      >
        <ColourBar :ends="['0', `${1e3 * FAR} mm from the scalp`]" />
      </SceneView>
    </div>
    <template #panel>
      <AdoptionNotice step="electrodes" />
      <StageMessages v-if="pipeline.model.status === 'failed'" :stage="pipeline.model" />
      <section class="stack">
        <h2>
          Positions<template v-if="model">: {{ model.origin }}</template>
        </h2>
        <template v-if="spec.file">
          <p class="field">
            <span class="clip">{{ baseName(spec.file) }}</span>
            <button class="link" @click="doc.change({ electrodes: { montage: '10-10' } })">
              Use standard positions
            </button>
          </p>
          <ChoiceField
            label="Fit"
            :value="spec.align ?? ''"
            :choices="FITS"
            @set="doc.change({ electrodes: { ...spec, align: $event || undefined } })"
          />
        </template>
        <p v-else-if="doc.analysis.recording" class="hint">
          From the recording: by the positions that it holds, or else by its channels' names.
        </p>
        <ChoiceField
          v-else
          label="Standard cap"
          :value="montage"
          :choices="MONTAGES"
          @set="doc.change({ electrodes: { montage: $event } })"
        />
        <button @click="files.ask('Open the electrodes\' positions')">Open measured positions…</button>
      </section>
      <UnmatchedPanel />
      <section class="stack">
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
      <StageMessages v-if="model" :stage="pipeline.model" :said="[...pipeline.head.warnings, ...pipeline.head.notes]" />
      <section v-if="model" class="stack">
        <h2>Residuals</h2>
        <p class="hint">
          How far each was moved onto the scalp: {{ mm(median(worstFirst.map(({ displacement }) => displacement))) }} mm
          at the median.
        </p>
        <ul class="residuals">
          <li
            v-for="{ name, displacement } in worstFirst"
            :key="name"
            class="field"
            :class="{ far: displacement > FAR }"
          >
            <span class="clip">{{ name }}</span> <span class="number">{{ mm(displacement) }}</span>
          </li>
        </ul>
      </section>
    </template>
    <template #next>
      <button class="primary" @click="view.screen = 'leadfield'">Next: leadfield</button>
    </template>
  </StepLayout>
</template>

<style scoped>
.residuals {
  display: grid;
  grid-template-columns: repeat(3, minmax(0, 1fr));
  gap: 0.1rem 1.4rem;
  font-variant-numeric: tabular-nums;
}
.far {
  color: var(--bad);
  font-weight: 600;
}
</style>

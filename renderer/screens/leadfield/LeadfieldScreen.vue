<script setup lang="ts">
import { storeToRefs } from "pinia";
import { computed, ref, shallowRef, watch } from "vue";
import type { Colour } from "../../../core/drawing/raster.js";
import { applyMatrix, transpose } from "../../../core/geometry/matrix3.js";
import { addScaled, distance, pointAt, scale, type Vec3 } from "../../../core/geometry/vector.js";
import { FLAG_LEVEL } from "../../../core/head/placing/reliability.js";
import { maximum, quantile } from "../../../core/math/statistics.js";
import { counted, withCommas } from "../../../core/words.js";
import ChoiceField from "../../components/ChoiceField.vue";
import ColourBar from "../../components/ColourBar.vue";
import PointField from "../../components/PointField.vue";
import ScalpMap from "../../components/ScalpMap.vue";
import SceneView from "../../components/SceneView.vue";
import SliceViews from "../../components/SliceViews.vue";
import StageMessages from "../../components/StageMessages.vue";
import StepLayout from "../../components/StepLayout.vue";
import WorkInProgress from "../../components/WorkInProgress.vue";
import { useBrain } from "../../components/brain.js";
import { extentOf } from "../../drawing/camera.js";
import { DIVERGING, PICKED } from "../../drawing/colours.js";
import { balls } from "../../drawing/shapes.js";
import { useDocument } from "../../stores/document.js";
import { useLatest } from "../../stores/latest.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";
import { useView } from "../../stores/view.js";
import { significant } from "../../words.js";
import ExportPanel from "./ExportPanel.vue";
import SolverPanel from "./SolverPanel.vue";

/** In A·m: that of a small spike. */
const MOMENT = 100e-9;
/** To the right, front and top of the brain's middle, in its radii. */
const FIRST_PLACE = [-0.4, 0, 0.4] as const;
const ELECTRODE = [110, 122, 140] as const;
const PROBES = [
  ["dipole", "A dipole's scalp map"],
  ["sensitivity", "An electrode's sensitivity"],
  ["doubtful", "The flagged sources"],
] as const;
const WAYS = [
  [2, "Up"],
  [1, "To the front"],
  [0, "To the right"],
] as const;

const doc = useDocument();
const pipeline = usePipeline();
const view = useView();
const head = computed(() => pipeline.head.value);
const model = computed(() => fresh(pipeline.model));
const isSolved = computed(() => pipeline.leadfield.status === "done");
const brain = useBrain(
  () => head.value,
  () => model.value,
);
const extent = computed(() => extentOf(head.value?.surfaces.map(({ mesh }) => mesh.vertices) ?? []));

const { probe } = storeToRefs(view);
const way = ref<number>(2);
const chosenName = ref<string>();
const picked = shallowRef<Vec3>();
const firstPlace = computed(() => {
  const { centre, radius } = brain.value.extent;
  return addScaled(centre, applyMatrix(transpose(pipeline.axes.rows), FIRST_PLACE), radius);
});
const cursor = computed({ get: () => picked.value ?? firstPlace.value, set: (point) => (picked.value = point) });
const names = computed(() => model.value?.electrodes.map(({ name }) => name) ?? []);
const electrode = computed(() => Math.max(0, names.value.indexOf(chosenName.value ?? "C3")));
const isAsking = (kind: string): boolean => isSolved.value && view.screen === "leadfield" && probe.value === kind;

const dipoles = useLatest("dipole", () =>
  isAsking("dipole")
    ? { study: doc.study, position: [...cursor.value], moment: [...scale(pipeline.axes.rows[way.value], MOMENT)] }
    : undefined,
);
const sensitivities = useLatest("sensitivity", () =>
  isAsking("sensitivity") ? { study: doc.study, electrode: electrode.value } : undefined,
);
watch(isSolved, () => (dipoles.answer.value = sensitivities.answer.value = undefined));
const dipole = computed(() => (isAsking("dipole") ? dipoles.answer.value : undefined));
const sensitivity = computed(() => (isAsking("sensitivity") ? sensitivities.answer.value : undefined));

/** Those with an inexact leadfield, or outside the brain. */
const doubtful = computed(() => new Set([...(model.value?.flagged ?? []), ...(model.value?.strays ?? [])]));
const doubtfulPlaces = computed(() => {
  const positions = probe.value === "doubtful" ? model.value?.sources.positions : undefined;
  return positions && [...doubtful.value].map((source) => pointAt(positions, source));
});

const range = computed(() => {
  const top = sensitivity.value ? quantile(sensitivity.value.values, 0.998) : 1;
  return { low: 0.25 * top, high: top };
});
const overlay = computed(
  () =>
    model.value &&
    sensitivity.value && { sources: model.value.sources, values: sensitivity.value.values, range: range.value },
);
const markers = computed(() => ({
  flagged: doubtfulPlaces.value,
  dipole: dipole.value && { position: dipole.value.position, orientation: pipeline.axes.rows[way.value] },
  labels: sensitivity.value &&
    model.value && [{ text: names.value[electrode.value], position: model.value.electrodes[electrode.value].position }],
}));
const cap = computed(() => {
  const potentials = dipole.value?.potentials;
  const limit = potentials && maximum(potentials.map(Math.abs));
  const colourOf = (e: number): Colour => {
    if (potentials && limit) return DIVERGING(0.5 + (0.5 * potentials[e]) / limit);
    return sensitivity.value && e === electrode.value ? PICKED : ELECTRODE;
  };
  return balls(
    model.value?.electrodes.map(({ position }, e) => ({ position, colour: colourOf(e) })) ?? [],
    extent.value.radius / 30,
  );
});
const shapes = computed(() => [...brain.value.shapes(sensitivity.value, range.value), cap.value]);

function pick(point: Vec3): void {
  if (probe.value !== "sensitivity") return void (picked.value = point);
  const distances = model.value?.electrodes.map(({ position }) => distance(position, point)) ?? [];
  chosenName.value = names.value[distances.indexOf(Math.min(...distances))];
}
</script>

<template>
  <StepLayout title="Leadfield" :alerts="pipeline.warnings.leadfield">
    <div v-if="head" class="viewports anatomy" :aria-busy="dipoles.isBusy.value || sensitivities.isBusy.value">
      <SceneView
        label="The brain and the electrodes"
        v-bind="{ shapes, extent, markers }"
        :axes="pipeline.axes"
        :target="probe === 'sensitivity' ? cap.mesh : brain.mesh"
        @pick="pick"
      >
        <ColourBar
          v-if="sensitivity"
          :ends="[`${significant(range.low, 2)}`, `≥ ${significant(range.high, 2)} V/(A·m)`]"
        />
      </SceneView>
      <SliceViews v-model="cursor" :head="head" :axes="pipeline.axes" v-bind="{ extent, overlay, markers }" />
      <ScalpMap
        v-if="dipole?.potentials.length === names.length"
        :electrodes="pipeline.electrodes"
        :potentials="dipole.potentials"
        :axes="pipeline.axes"
      />
      <WorkInProgress v-else-if="pipeline.leadfield.status === 'running'" />
      <div v-else class="empty">
        <p class="hint">
          {{
            doubtfulPlaces
              ? `${counted(doubtfulPlaces.length, "flagged source")}, in amber.`
              : sensitivity
                ? `How strongly ${names[electrode]} sees a source at each place, against the average of all electrodes.`
                : "Once the leadfield is computed, a dipole's scalp map shows here."
          }}
        </p>
      </div>
    </div>
    <div v-else class="empty"><h2>The head comes first</h2></div>
    <template #panel>
      <StageMessages v-if="!model" :stage="pipeline.model" />
      <StageMessages :stage="pipeline.leadfield" :warnings="pipeline.warnings.leadfield" :said="pipeline.model.notes" />
      <SolverPanel />
      <section v-if="model" class="stack">
        <h2>Explore</h2>
        <p v-if="doubtful.size > 0" class="field">
          {{ withCommas(doubtful.size) }} of {{ counted(model.sources.positions.length / 3, "source") }} flagged
          <button v-if="probe !== 'doubtful'" class="link" @click="probe = 'doubtful'">Show them</button>
        </p>
        <ChoiceField label="Show" :value="probe" :choices="PROBES" @set="probe = $event" />
        <p v-if="probe === 'doubtful'" class="hint">
          {{ doubtful.size > 0 ? "They are amber." : "There are none." }} A source is flagged if it lies outside the
          brain, among wires, or so near a surface that its leadfield may be more than {{ 100 * FLAG_LEVEL }} % off.
        </p>
        <template v-else-if="probe === 'dipole'">
          <div class="field">At (mm) <PointField label="Dipole" :point="cursor" @set="picked = $event" /></div>
          <ChoiceField label="Pointing" :value="way" :choices="WAYS" @set="way = $event" />
          <p class="hint">Click the brain or a slice. A dipole of 100 nA·m is put at the nearest source.</p>
          <p v-if="dipole && doubtful.has(dipole.source)" class="notice warning">
            This source is flagged, so its map may be off.
          </p>
        </template>
        <ChoiceField
          v-else
          label="Electrode"
          :value="names[electrode]"
          :choices="names.map((name) => [name, name])"
          @set="chosenName = $event"
        />
      </section>
      <ExportPanel v-if="isSolved" />
    </template>
    <template #next>
      <button v-if="isSolved" class="primary" @click="view.screen = 'recording'">Next: recording</button>
      <button
        v-else
        class="primary"
        :disabled="!model || pipeline.leadfield.status === 'running'"
        @click="pipeline.leadfield.run"
      >
        Compute the leadfield
      </button>
    </template>
  </StepLayout>
</template>

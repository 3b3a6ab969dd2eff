<script setup lang="ts">
import { computed, onDeactivated, onUnmounted, ref, shallowRef, useTemplateRef, watch } from "vue";
import { applyMatrix } from "../../../core/geometry/matrix3.js";
import { scale, subtract, type Vec3 } from "../../../core/geometry/vector.js";
import { signed } from "../../../core/drawing/markup.js";
import { METHOD_NAMES } from "../../../core/inverse/methods.js";
import { sampleAt, timeOf } from "../../../core/signal/traces.js";
import { maximum } from "../../../core/math/statistics.js";
import type { HeadView, ModelView, SourcesView } from "../../../host/service/views.js";
import { useBrain } from "../../components/brain.js";
import ButterflyPlot from "../../components/ButterflyPlot.vue";
import ColourBar from "../../components/ColourBar.vue";
import ScalpMap from "../../components/ScalpMap.vue";
import SceneView from "../../components/SceneView.vue";
import SliceViews from "../../components/SliceViews.vue";
import { facing } from "../../drawing/camera.js";
import { snapshot } from "../../drawing/snapshot.js";
import { call } from "../../service.js";
import { useDocument } from "../../stores/document.js";
import { useFiles } from "../../stores/files.js";
import { useLatest } from "../../stores/latest.js";
import { usePipeline } from "../../stores/pipeline.js";
import { significant } from "../../words.js";
import { potentialsAt, timeLabel } from "../observation.js";

const props = defineProps<{
  found: SourcesView;
  index: number;
  head: HeadView;
  model: ModelView;
  /** As a share of the greatest value at the time shown. */
  threshold: number;
  shown: readonly string[];
}>();

/** Playback loops over these seconds around the moment localised, in steps of about so many. */
const LOOP = { before: 0.06, after: 0.1, step: 0.004, frameMs: 120 };

const doc = useDocument();
const pipeline = usePipeline();
const files = useFiles();
const observation = computed(() => props.found.average.observations[props.index]);
const described = computed(() => props.found.result.findings[props.index]);
const time = ref(observation.value.time);
const { answer: frame, isBusy } = useLatest("frame", () =>
  pipeline.sources.status === "done" ? { study: doc.study, finding: props.index, time: time.value } : undefined,
);

const cursor = shallowRef<Vec3>(scale(described.value.peak.position, 1e-3));
watch(frame, (now) => (cursor.value = now?.position ?? cursor.value));
const brain = useBrain(
  () => props.head,
  () => props.model,
);
const orbit = shallowRef(facing(applyMatrix(pipeline.axes.rows, subtract(cursor.value, brain.value.extent.centre))));

const range = computed(() => {
  const top = frame.value ? maximum(frame.value.values) : 1;
  return [props.threshold * top, top] as const;
});
const ends = computed(() => {
  const { valueUnit, method } = described.value.peak;
  const [factor, unit] = valueUnit === "A·m" ? [1e9, "nA·m"] : [1, valueUnit];
  const [low, high] = range.value.map((value) => significant(factor * value));
  return [`${low}`, `${high} ${unit} (${METHOD_NAMES[method]})`] as const;
});
const shapes = computed(() => brain.value.shapes(frame.value, range.value));
const overlay = computed(
  () => frame.value && { sources: props.model.sources, values: frame.value.values, range: range.value },
);
/** The dipole and the region are those of the moment localised, and are shown only then. */
const markers = computed(() => {
  const { dipole, region } = frame.value?.time === observation.value.time ? props.found.findings[props.index] : {};
  return Object.fromEntries(
    Object.entries({ peak: frame.value?.position, dipole, region }).filter(([key]) => props.shown.includes(key)),
  );
});
const caption = computed(() => {
  if (!frame.value) return "";
  const { time: at, place, position } = frame.value;
  const where = `(${position.map((metres) => signed(1e3 * metres)).join(", ")}) mm`;
  return [observation.value.rhythm ? undefined : timeLabel(observation.value, at), place, where]
    .filter(Boolean)
    .join(" · ");
});

const player = ref<number>();
const pause = (): void => void (clearInterval(player.value), (player.value = undefined));
onDeactivated(pause);
onUnmounted(pause);

function advance(): void {
  if (isBusy.value) return;
  const { traces, time: lead } = observation.value;
  const [first, last] = [lead - LOOP.before, lead + LOOP.after].map((at) => sampleAt(traces, at));
  const next = sampleAt(traces, time.value) + Math.max(1, Math.round(LOOP.step * traces.rateHz));
  time.value = timeOf(traces, next < first || next > last ? first : next);
}

function goTo(at: number): void {
  pause();
  time.value = at;
}

const play = (): void => void (player.value = window.setInterval(advance, LOOP.frameMs));
const moments = computed(() => observation.value.latencies ?? { localised: observation.value.time });

const grid = useTemplateRef("grid");
function savePicture(): Promise<void> {
  const png = snapshot(grid.value as HTMLElement, caption.value, ends.value);
  return files.write(
    "Save a picture",
    "sources.png",
    (path) => () => call("savePicture", { study: doc.study, path, png }),
  );
}
defineExpose({ savePicture });
</script>

<template>
  <div ref="grid" class="viewports anatomy" :aria-busy="isBusy">
    <SceneView
      v-model:orbit="orbit"
      label="The source map on the brain"
      v-bind="{ shapes, markers }"
      :axes="pipeline.axes"
      :extent="brain.extent"
      :target="brain.mesh"
      @pick="cursor = $event"
    >
      <ColourBar v-if="frame" :ends="ends" />
    </SceneView>
    <SliceViews v-model="cursor" :head="head" :axes="pipeline.axes" v-bind="{ overlay, markers }" />
    <ScalpMap
      :electrodes="found.average.electrodes"
      :potentials="potentialsAt(observation, time)"
      :axes="pipeline.axes"
    />
    <div class="timeline">
      <div class="row">
        <template v-if="!observation.rhythm">
          <button class="play" @click="player ? pause() : play()">{{ player ? "Pause" : "Play" }}</button>
          <button
            v-for="(at, name) in moments"
            :key="name"
            class="moment"
            :aria-pressed="time === at"
            @click="goTo(at)"
          >
            {{ name.replace("-", " ") }}
          </button>
        </template>
        <span class="grow clip number">{{ caption }}</span>
      </div>
      <ButterflyPlot :model-value="time" :observation="observation" @update:model-value="goTo" />
    </div>
  </div>
</template>

<style scoped>
.viewports.anatomy {
  grid-template-rows: 1fr 1fr 11.5rem;
}
.timeline {
  display: grid;
  grid-column: span 3;
  grid-template: auto 1fr / minmax(0, 1fr);
}
.timeline .row {
  padding: 0.35rem 0.8rem 0;
}
.play {
  width: 4.5rem;
  margin-right: 0.6rem;
}
.moment::first-letter {
  text-transform: uppercase;
}
</style>

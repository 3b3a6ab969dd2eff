<script setup lang="ts">
import { computed, onDeactivated, onUnmounted, ref, shallowRef, useTemplateRef, watch } from "vue";
import { baseName } from "../../../core/formats/files.js";
import { scale, type Vec3 } from "../../../core/geometry/vector.js";
import { isScattered } from "../../../core/inverse/uncertainty/region.js";
import { hasPlace } from "../../../core/localize/result/result.js";
import { maximum } from "../../../core/math/statistics.js";
import { placeOrFaint, VERDICT_NAMES } from "../../../core/report/words.js";
import { foundLatencies } from "../../../core/signal/average.js";
import { sampleAt, timeOf } from "../../../core/signal/traces.js";
import type { HeadView, ModelView, SourcesView } from "../../../host/service/views.js";
import ButterflyPlot from "../../components/ButterflyPlot.vue";
import ColourBar from "../../components/ColourBar.vue";
import ScalpMap from "../../components/ScalpMap.vue";
import SceneView from "../../components/SceneView.vue";
import SliceViews from "../../components/SliceViews.vue";
import { useBrain } from "../../components/brain.js";
import { aroundSpike, potentialsAt, timeLabel } from "../../components/observation.js";
import { mapEnds, peakInWords } from "../../components/source-map.js";
import { facing, SIDES } from "../../drawing/camera.js";
import type { Markers } from "../../drawing/markers.js";
import { snapshot } from "../../drawing/snapshot.js";
import { OUTPUTS } from "../../output-names.js";
import { call } from "../../service.js";
import { useDocument } from "../../stores/document.js";
import { useLatest } from "../../stores/latest.js";
import { useOutputs } from "../../stores/outputs.js";
import { usePipeline } from "../../stores/pipeline.js";

const props = defineProps<{
  found: SourcesView;
  index: number;
  head: HeadView;
  model: ModelView;
  /** As a share of the top of the scale. */
  threshold: number;
  shown: readonly string[];
  showsMap: boolean;
}>();

/** Playback loops over these seconds around the moment localised, in steps of about so many. */
const LOOP = { before: 0.06, after: 0.1, step: 0.004, frameMs: 120 };
/** As a share of the spike's greatest value. */
const FLOOR = 1 / 3;
const SLICE_MARGIN = 1.15;

const doc = useDocument();
const pipeline = usePipeline();
const outputs = useOutputs();
const observation = computed(() => aroundSpike(props.found.average.observations[props.index], 0.1, 0.3));
const described = computed(() => props.found.result.findings[props.index]);
const time = ref(observation.value.time);
const { answer: frame, isBusy } = useLatest("frame", () =>
  pipeline.sources.status === "done" ? { study: doc.study, finding: props.index, time: time.value } : undefined,
);

watch(frame, (now) => {
  if (now && !doubt.value) cursor.value = now.position;
});
const brain = useBrain(
  () => props.head,
  () => props.model,
);
const cursor = shallowRef<Vec3>(
  hasPlace(described.value) ? scale(described.value.peak.position, 1e-3) : brain.value.extent.centre,
);
const orbit = shallowRef(
  hasPlace(described.value) ? facing(cursor.value, pipeline.axes, brain.value.extent) : SIDES.Top,
);

/** Slices are fitted to the brain, with room for the scalp. */
const sliceExtent = computed(() => ({ ...brain.value.extent, radius: SLICE_MARGIN * brain.value.extent.radius }));

const greatest = computed(() => (frame.value ? maximum(frame.value.values) : 0));
/** The scale follows each map's peak. Away from a spike's rise it has a floor, or noise would fill it. */
const floor = computed(() => {
  const { latencies, course = [] } = described.value;
  const at = frame.value?.time ?? 0;
  const isRising = !latencies || (at > latencies.onset - 1e-6 && at < latencies.peak + 1e-6);
  return isRising ? 0 : FLOOR * maximum(course.map(({ value }) => value));
});
const range = computed(() => {
  const high = Math.max(greatest.value, floor.value);
  return { low: props.threshold * high, high };
});
/** Why the map in view is given no peak, if it is not. */
const doubt = computed(() => {
  if (!hasPlace(described.value)) return `${VERDICT_NAMES[described.value.verdict]}: no place is given`;
  if (greatest.value < range.value.low) return "nothing above the threshold";
  const { time: at = 0, snr } = frame.value ?? {};
  return placeOrFaint(described.value, { ...described.value.peak, place: undefined, time: at, snr });
});
const ends = computed(() => mapEnds(range.value, described.value.peak.method));
const map = computed(() => (props.showsMap ? frame.value : undefined));
const shapes = computed(() => brain.value.shapes(map.value, range.value));
const overlay = computed(
  () => map.value && { sources: props.model.sources, values: map.value.values, range: range.value },
);
/** The dipole and the region are those of the moment localised, and are shown only then. */
const markers = computed((): Markers => {
  if (!hasPlace(described.value)) return {};
  const { dipole, region } = frame.value?.time === observation.value.time ? props.found.findings[props.index] : {};
  const shows = (marker: string): true | undefined => props.shown.includes(marker) || undefined;
  return {
    peak: shows("peak") && !doubt.value ? frame.value?.position : undefined,
    dipole: shows("dipole") && dipole,
    ...(shows("region") && region && (isScattered(region) ? { scatter: region.peaks } : { region })),
  };
});
const caption = computed(() => {
  if (!frame.value) return "";
  const where = doubt.value ?? peakInWords(frame.value);
  return observation.value.rhythm ? where : `${timeLabel(observation.value, frame.value.time)} · ${where}`;
});

const player = ref<number>();

function pause(): void {
  clearInterval(player.value);
  player.value = undefined;
}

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
const moments = computed((): [string, number][] => {
  const { latencies, time } = observation.value;
  return latencies ? foundLatencies(latencies) : [["localised", time]];
});

const grid = useTemplateRef("grid");
function savePicture(): Promise<void> {
  const title = `${baseName(props.found.result.recording.file)}, “${described.value.label}”`;
  const verdict = `${VERDICT_NAMES[described.value.verdict]}. ${described.value.reason}`;
  const png = snapshot(grid.value as HTMLElement, [title, caption.value, verdict], map.value && ends.value);
  return outputs.write(
    "Save a picture",
    OUTPUTS.picture,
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
      <ColourBar v-if="map" :ends="ends" />
    </SceneView>
    <SliceViews
      v-model="cursor"
      :head="head"
      :axes="pipeline.axes"
      :extent="sliceExtent"
      v-bind="{ overlay, markers }"
    />
    <ScalpMap
      :electrodes="found.average.electrodes"
      :potentials="potentialsAt(observation, time)"
      :axes="pipeline.axes"
    />
    <div class="timeline">
      <div class="row">
        <template v-if="!observation.rhythm">
          <button class="play" @click="player ? pause() : play()">{{ player ? "Pause" : "Play" }}</button>
          <span v-if="described.onsetLost" class="hint number">Onset lost in the noise</span>
          <button
            v-for="[name, at] in moments"
            :key="name"
            class="moment"
            :aria-pressed="time === at"
            @click="goTo(at)"
          >
            {{ name.replace("-", " ") }}
          </button>
        </template>
        <span class="grow caption">{{ caption }}</span>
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
.caption {
  line-height: 1.15;
  text-align: right;
}
.play {
  width: 4.5rem;
  margin-right: 0.6rem;
}
.moment::first-letter {
  text-transform: uppercase;
}
</style>

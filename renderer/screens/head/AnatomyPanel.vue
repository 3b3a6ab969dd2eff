<script setup lang="ts">
import { computed } from "vue";
import type { Setting } from "../../../core/advice.js";
import { roleOfName } from "../../../core/head/roles.js";
import { inMm } from "../../../core/units.js";
import { counted } from "../../../core/words.js";
import ChoiceField from "../../components/ChoiceField.vue";
import NumberField from "../../components/NumberField.vue";
import { HEADS, SOURCES } from "../../file-types.js";
import { useDocument } from "../../stores/document.js";
import { useFiles } from "../../stores/files.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";
import { describeProblem, significant } from "../../words.js";
import { LENGTH_UNITS, lengthInStudyUnits } from "../points.js";

const FRAMES = [
  ["", "Not said"],
  ["scanner", "Shift to the MRI"],
  ["surface", "Leave as they are"],
] as const;

const doc = useDocument();
const pipeline = usePipeline();
const files = useFiles();
const sources = computed(() => fresh(pipeline.model)?.sources);
/** Around a lesion the brain is a layer too, of no interest. */
const layers = computed(() =>
  fresh(pipeline.head)
    ?.layers.filter(({ name }) => roleOfName(name) !== "brain")
    .slice(0, 4),
);
const grid = computed(() => {
  const spec = doc.study.sources;
  return typeof spec === "object" && "grid" in spec ? spec : undefined;
});
/** In metres. The built-in head brings a grid of its own. */
const spacing = computed(() => {
  if (grid.value) return grid.value.grid * doc.metres;
  return doc.study.sources ? undefined : pipeline.model.value?.sources.spacing;
});
const setGrid = (mm: number): void =>
  doc.change({ sources: { ...grid.value, grid: lengthInStudyUnits(mm / 1e3, doc.metres) } });
/** Few heads have a frame or a unit to choose, and the pipeline says when it meets one. */
const said = computed(() => [
  ...[...(pipeline.head.value?.problems ?? []), ...pipeline.model.problems].map(describeProblem),
  ...[pipeline.head, pipeline.model].flatMap(({ warnings, notes }) => [...warnings, ...notes]),
]);
const isNamed = (setting: Setting): boolean =>
  said.value.some(({ actions }) => actions?.some((action) => action.setting === setting));
</script>

<template>
  <section class="stack">
    <h2>{{ doc.head.template ? "Built-in head" : "The patient's head" }}</h2>
    <p v-if="doc.head.template" class="hint">Colin27, in MNI space. The patient's own MRI gives a more exact answer.</p>
    <dl>
      <template v-for="{ name, median, least } in layers" :key="name">
        <dt>{{ name }}</dt>
        <dd>{{ inMm(median) }} thick, at least {{ inMm(least) }}</dd>
      </template>
      <template v-if="sources">
        <dt>sources</dt>
        <dd>{{ counted(sources.positions.length / 3, "point") }}, {{ inMm(sources.spacing ?? 0) }} apart</dd>
      </template>
    </dl>
    <div class="row wrap">
      <button @click="files.ask('Open a T1, a volume of labels, or surfaces', HEADS, 'head')">Use an MRI…</button>
      <button @click="files.ask('Open a cortex or a table of sources', SOURCES, 'sources')">Sources…</button>
      <button v-if="!spacing" @click="setGrid(5)">Use a grid</button>
    </div>
    <p>
      <button class="link" @click="files.ask('Open a folder of DICOM files, or a subject', 'folder', 'head')">
        Or a folder of DICOM files…
      </button>
    </p>
    <NumberField
      v-if="spacing"
      data-setting="sources.grid"
      label="Grid of sources"
      unit="mm"
      :min="1"
      :max="50"
      :value="significant(1e3 * spacing)"
      @set="setGrid"
    />
    <ChoiceField
      v-if="doc.study.frame || isNamed('frame')"
      data-setting="frame"
      label="FreeSurfer's meshes"
      :value="doc.study.frame ?? ''"
      :choices="FRAMES"
      @set="doc.change({ frame: $event || undefined })"
    />
    <ChoiceField
      v-if="isNamed('units')"
      data-setting="units"
      label="Unit of its files"
      :value="doc.study.units"
      :choices="LENGTH_UNITS"
      @set="doc.change({ units: $event })"
    />
  </section>
</template>

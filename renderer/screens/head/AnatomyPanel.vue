<script setup lang="ts">
import { computed } from "vue";
import { counted } from "../../../core/words.js";
import { inMm } from "../../../core/units.js";
import NumberField from "../../components/NumberField.vue";
import { useDocument } from "../../stores/document.js";
import { useFiles } from "../../stores/files.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";
import { significant } from "../../words.js";

const doc = useDocument();
const pipeline = usePipeline();
const files = useFiles();
const sources = computed(() => fresh(pipeline.model)?.sources);
const grid = computed(() => {
  const spec = doc.study.sources;
  return typeof spec === "object" && "grid" in spec ? spec : undefined;
});
const setGrid = (mm: number): void => doc.change({ sources: { ...grid.value, grid: mm / 1e3 / doc.metres } });
</script>

<template>
  <section class="stack">
    <h2>{{ doc.head.template ? "Built-in head" : "The patient's head" }}</h2>
    <p v-if="doc.head.template" class="hint">
      Colin27, in MNI space. The patient's own MRI gives a more exact answer.
    </p>
    <dl>
      <template v-for="{ name, median, least } in pipeline.head.value?.layers.slice(0, 4)" :key="name">
        <dt>{{ name }}</dt>
        <dd>{{ inMm(median) }} thick, at least {{ inMm(least) }}</dd>
      </template>
      <template v-if="sources">
        <dt>sources</dt>
        <dd>{{ counted(sources.positions.length / 3, "point") }}, {{ inMm(sources.spacing ?? 0) }} apart</dd>
      </template>
    </dl>
    <div class="row wrap">
      <button @click="files.ask('Open a T1, a volume of labels, or surfaces', 'head')">Use an MRI…</button>
      <button @click="files.ask('Open a cortex or a table of sources', 'sources')">Sources…</button>
      <button v-if="!grid" @click="setGrid(5)">Use a grid</button>
    </div>
    <NumberField
      v-if="grid"
      label="Grid of sources"
      unit="mm"
      :min="1"
      :max="50"
      :value="significant(1e3 * grid.grid * doc.metres)"
      @set="setGrid"
    />
  </section>
</template>

<script setup lang="ts">
import { computed } from "vue";
import { DIFFUSION_DEFAULTS, type DiffusionSpec, type FibersSpec } from "../../../core/study/schema/white-matter.js";
import { counted } from "../../../core/words.js";
import ChoiceField from "../../components/ChoiceField.vue";
import FileRow from "../../components/FileRow.vue";
import NumberField from "../../components/NumberField.vue";
import { DIFFUSION, TRANSFORMS } from "../../file-types.js";
import { useChooser } from "../../stores/chooser.js";
import { useDocument } from "../../stores/document.js";
import { useFiles } from "../../stores/files.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";
import { significant } from "../../words.js";
import { lengthInStudyUnits } from "../points.js";

const ORDERS = [
  ["", "As the file says"],
  ["fsl", "FSL"],
  ["mrtrix", "MRtrix"],
  ["nifti", "NIfTI, DIPY or ANTs"],
] as const;
const MODELS = [
  ["regions", "Regions"],
  ["fibers", "Wires"],
] as const;
const MAPPINGS = [
  ["normalized", "Volume-normalised"],
  ["direct", "Direct scaling"],
  ["fixed", "Fixed ratio"],
] as const;
const FINER = [
  { key: "threshold", label: "Least anisotropy (FA)", bounds: { min: 0.01, max: 0.99 } },
  { key: "ratio", label: "Greatest ratio, along to across", bounds: { min: 1, max: 1000 } },
  { key: "budget", label: "Most unknowns", bounds: { min: 200, max: 500_000, isWhole: true } },
] as const;

const doc = useDocument();
const chooser = useChooser();
const files = useFiles();
const pipeline = usePipeline();
const fibers = computed(() => doc.head.fibers);
const diffusion = computed(() => doc.head.diffusion);
const laid = computed(() => fresh(pipeline.head)?.fibers.length);

function setFibers(keys: Partial<FibersSpec>): void {
  doc.changeHead({ fibers: fibers.value && { ...fibers.value, ...keys } });
}

function setDiffusion(keys: Partial<DiffusionSpec>): void {
  doc.changeHead({ diffusion: diffusion.value && { ...diffusion.value, ...keys } });
}

/** From the diffusion data's frame to the head's. Tracts and tensors come from one scan, so they share it. */
const transform = computed(() => fibers.value?.transform ?? diffusion.value?.transform);

function setTransform(path?: string): void {
  doc.changeHead({
    fibers: fibers.value && { ...fibers.value, transform: path },
    diffusion: diffusion.value && { ...diffusion.value, transform: path },
  });
}

async function chooseTransform(): Promise<void> {
  const [path] = await chooser.choose("Open the transform from the diffusion data's frame to the head's", TRANSFORMS);
  if (path) setTransform(path);
}
</script>

<template>
  <section class="stack">
    <h2>White matter</h2>
    <template v-if="fibers">
      <FileRow :path="fibers.file" action="Remove tracts" @remove="doc.changeHead({ fibers: undefined })" />
      <p v-if="laid" class="hint">Modelled as {{ counted(laid, "wire") }}, which are drawn thinner than they are.</p>
      <NumberField
        data-setting="head.fibers.radius"
        label="Radius"
        unit="mm"
        :min="0.01"
        :value="significant(1e3 * fibers.radius * doc.metres)"
        @set="setFibers({ radius: lengthInStudyUnits($event / 1e3, doc.metres) })"
      />
      <NumberField
        data-setting="head.fibers.conductivity"
        label="Along the fibres"
        unit="S/m"
        :min="0.001"
        :value="significant(fibers.conductivity, 6)"
        @set="setFibers({ conductivity: $event })"
      />
    </template>
    <template v-if="diffusion">
      <FileRow :path="diffusion.file" action="Remove tensors" @remove="doc.changeHead({ diffusion: undefined })" />
      <ChoiceField
        data-setting="head.diffusion.order"
        label="Order"
        :value="diffusion.order ?? ''"
        :choices="ORDERS"
        @set="setDiffusion({ order: $event || undefined })"
      />
      <ChoiceField
        label="Model"
        :value="diffusion.model ?? 'regions'"
        :choices="MODELS"
        @set="setDiffusion({ model: $event, tracts: undefined })"
      />
      <ChoiceField
        data-setting="head.diffusion.mapping"
        label="Mapping"
        :value="diffusion.mapping ?? 'normalized'"
        :choices="MAPPINGS"
        @set="setDiffusion({ mapping: $event, scale: undefined })"
      />
      <details>
        <summary>Finer settings</summary>
        <NumberField
          v-for="{ key, label, bounds } in FINER"
          :key="key"
          v-bind="bounds"
          :data-setting="`head.diffusion.${key}`"
          :label="label"
          :value="diffusion[key] ?? DIFFUSION_DEFAULTS[key]"
          @set="setDiffusion({ [key]: $event })"
        />
      </details>
    </template>
    <FileRow
      v-if="typeof transform === 'string'"
      :path="transform"
      what="Moved by"
      action="Remove"
      @remove="setTransform()"
    />
    <p v-else-if="(fibers || diffusion) && !transform">
      <button class="link" @click="chooseTransform">Open a transform to the head…</button>
    </p>
    <p v-if="fibers || diffusion" class="hint">
      Red runs from side to side, green from front to back, and blue up and down.
    </p>
    <p v-else class="hint">
      It conducts alike in all directions, unless you add diffusion data that is aligned with the head.
    </p>
    <button @click="files.ask('Open tracts or diffusion tensors', DIFFUSION, 'whiteMatter')">
      Add tracts or tensors…
    </button>
  </section>
</template>

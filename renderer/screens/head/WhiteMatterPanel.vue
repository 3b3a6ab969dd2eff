<script setup lang="ts">
import { computed } from "vue";
import { baseName } from "../../../core/formats/files.js";
import { counted } from "../../../core/words.js";
import type { DiffusionSpec, FibersSpec } from "../../../core/study/schema/white-matter.js";
import ChoiceField from "../../components/ChoiceField.vue";
import NumberField from "../../components/NumberField.vue";
import { useDocument } from "../../stores/document.js";
import { useFiles } from "../../stores/files.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";
import { significant } from "../../words.js";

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

const doc = useDocument();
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
</script>

<template>
  <section class="stack">
    <h2>White matter</h2>
    <template v-if="fibers">
      <p class="field">
        <span class="clip">{{ baseName(fibers.file) }}</span>
        <button class="link" @click="doc.changeHead({ fibers: undefined })">Remove tracts</button>
      </p>
      <p v-if="laid" class="hint">Modelled as {{ counted(laid, "wire") }}, which are drawn thinner than they are.</p>
      <NumberField
        label="Radius"
        unit="mm"
        :min="0.01"
        :value="significant(1e3 * fibers.radius * doc.metres)"
        @set="setFibers({ radius: $event / 1e3 / doc.metres })"
      />
      <NumberField
        label="Along the fibres"
        unit="S/m"
        :min="0.001"
        :value="significant(fibers.conductivity, 6)"
        @set="setFibers({ conductivity: $event })"
      />
    </template>
    <template v-if="diffusion">
      <p class="field">
        <span class="clip">{{ baseName(diffusion.file) }}</span>
        <button class="link" @click="doc.changeHead({ diffusion: undefined })">Remove tensors</button>
      </p>
      <ChoiceField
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
        label="Mapping"
        :value="diffusion.mapping ?? 'normalized'"
        :choices="MAPPINGS"
        @set="setDiffusion({ mapping: $event, scale: undefined })"
      />
    </template>
    <p v-if="fibers || diffusion" class="hint">
      Red runs from side to side, green from front to back, and blue up and down.
    </p>
    <p v-else class="hint">
      It conducts alike in all directions, unless you add diffusion data that is aligned with the head.
    </p>
    <button @click="files.ask('Open tracts or diffusion tensors')">Add tracts or tensors…</button>
  </section>
</template>

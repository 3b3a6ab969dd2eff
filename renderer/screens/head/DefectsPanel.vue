<script setup lang="ts">
import { computed, nextTick, useTemplateRef } from "vue";
import type { Vec3 } from "../../../core/geometry/vector.js";
import type { HeadSpec } from "../../../core/study/schema/head.js";
import ChoiceField from "../../components/ChoiceField.vue";
import FileRow from "../../components/FileRow.vue";
import { SURFACES } from "../../file-types.js";
import { useChooser } from "../../stores/chooser.js";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";
import { inStudyUnits, lengthInStudyUnits } from "../points.js";
import BallFields from "./BallFields.vue";
import { changedHead, FILLINGS, unlessEmpty } from "./edits.js";

export type Defect = "opening" | "lesion";
type Opening = NonNullable<HeadSpec["openings"]>[number];
type Lesion = NonNullable<HeadSpec["lesions"]>[number];

/** In metres. */
const DIAMETER = 0.02;

/** The kind that the next click on the head places. */
const placing = defineModel<Defect | undefined>({ required: true });
const doc = useDocument();
const pipeline = usePipeline();
const chooser = useChooser();
const section = useTemplateRef("section");
const openings = computed(() => doc.head.openings ?? []);
const lesions = computed(() => doc.head.lesions ?? []);

const setOpenings = (list: Opening[]): void =>
  doc.change({ head: changedHead(doc.head, { openings: unlessEmpty(list) }) });
const setLesions = (list: Lesion[]): void =>
  doc.change({ head: changedHead(doc.head, { lesions: unlessEmpty(list) }) });
const changeLesion = (index: number, keys: Partial<Lesion>): void =>
  setLesions(lesions.value.with(index, { ...lesions.value[index], ...keys }));

const fillingsWith = (own: string): readonly (readonly [string, string])[] =>
  FILLINGS.some(([name]) => name === own) ? FILLINGS : [...FILLINGS, [own, own]];

function toggle(kind: Defect): void {
  placing.value = placing.value === kind ? undefined : kind;
}

/** Once the head is cut, since what is said of it pushes them down. */
async function showFields(): Promise<void> {
  await pipeline.head.run();
  await nextTick();
  if (pipeline.head.value?.problems.length === 0) section.value?.scrollIntoView({ block: "nearest" });
}

function place(point: Vec3): void {
  const ball = { center: inStudyUnits(point, doc.metres), diameter: lengthInStudyUnits(DIAMETER, doc.metres) };
  if (placing.value === "opening") setOpenings([...openings.value, ball]);
  if (placing.value === "lesion") setLesions([...lesions.value, { ...ball, filling: "cavity" }]);
  if (placing.value) void showFields();
  placing.value = undefined;
}

async function addMesh(): Promise<void> {
  const files = await chooser.choose("Open a closed mesh of the lesion, in the head's frame", SURFACES);
  if (files.length > 0) setLesions([...lesions.value, ...files.map((file) => ({ file, filling: "cavity" }))]);
}

defineExpose({ place });
</script>

<template>
  <section ref="section" class="stack">
    <h2>Skull openings and lesions</h2>
    <p v-if="openings.length + lesions.length === 0" class="hint">
      A burr hole, a craniotomy or a cavity turns the current aside, and shifts the estimate.
    </p>
    <BallFields
      v-for="(opening, i) in openings"
      :key="`opening ${i} of ${openings.length}`"
      :label="`Opening ${i + 1}`"
      :center="opening.center"
      :diameter="opening.diameter"
      @set="setOpenings(openings.with(i, { ...opening, ...$event }))"
      @remove="setOpenings(openings.toSpliced(i, 1))"
    />
    <template v-for="({ file, center, diameter, filling }, i) in lesions" :key="`lesion ${i} of ${lesions.length}`">
      <BallFields
        v-if="center && diameter"
        :label="`Lesion ${i + 1}`"
        v-bind="{ center, diameter }"
        @set="changeLesion(i, $event)"
        @remove="setLesions(lesions.toSpliced(i, 1))"
      />
      <FileRow
        v-else
        :path="file ?? ''"
        :what="`Lesion ${i + 1}:`"
        action="Remove"
        @remove="setLesions(lesions.toSpliced(i, 1))"
      />
      <ChoiceField
        label="Filled with"
        :value="filling"
        :choices="fillingsWith(filling)"
        @set="changeLesion(i, { filling: $event })"
      />
    </template>
    <div class="row">
      <button class="grow" :aria-pressed="placing === 'opening'" @click="toggle('opening')">Place an opening</button>
      <button class="grow" :aria-pressed="placing === 'lesion'" @click="toggle('lesion')">Place a lesion</button>
    </div>
    <p><button class="link" @click="addMesh">Or open a lesion's mesh…</button></p>
  </section>
</template>

<script setup lang="ts">
import { computed, useId } from "vue";
import { baseName } from "../../../core/formats/files.js";
import type { HeadSpec } from "../../../core/study/schema/head.js";
import { UNNAMED } from "../../../host/service/tissues.js";
import ChoiceField from "../../components/ChoiceField.vue";
import FileRow from "../../components/FileRow.vue";
import TextField from "../../components/TextField.vue";
import { SURFACES } from "../../file-types.js";
import { useChooser } from "../../stores/chooser.js";
import { useDocument } from "../../stores/document.js";
import { LENGTH_UNITS } from "../points.js";
import { changedHead } from "./edits.js";

type Surface = NonNullable<HeadSpec["surfaces"]>[number];

const SIDES = ["inside", "outside"] as const;
const USUAL = ["brain", "white", "csf", "skull", "scalp", "air"];

const { surfaces } = defineProps<{ surfaces: Surface[] }>();
const doc = useDocument();
const chooser = useChooser();
const list = useId();
const names = computed(() => new Set([...Object.keys(doc.head.tissues ?? {}), ...USUAL]));

function set(changed: Surface[]): void {
  if (changed.length > 0) doc.change({ head: changedHead(doc.head, { surfaces: changed }) });
}

function name(index: number, side: (typeof SIDES)[number], text: string): void {
  const tissue = text.trim() || UNNAMED;
  set(surfaces.with(index, { ...surfaces[index], [side]: tissue }));
}

async function add(): Promise<void> {
  const files = await chooser.choose("Open more surfaces, in the head's frame", SURFACES);
  if (files.length > 0) set([...surfaces, ...files.map((file) => ({ file, inside: UNNAMED, outside: UNNAMED }))]);
}
</script>

<template>
  <details data-setting="head.surfaces">
    <summary>
      Surfaces <span class="hint">{{ surfaces.length }}</span>
    </summary>
    <p class="hint">
      The outermost has air outside. An open patch has no inside, so its two tissues may come in either order.
    </p>
    <div v-for="(surface, i) in surfaces" :key="surface.file + i">
      <FileRow :path="surface.file" action="Remove" @remove="set(surfaces.toSpliced(i, 1))" />
      <div class="row">
        <label v-for="side in SIDES" :key="side" class="row grow">
          <span class="hint number">{{ side }}</span>
          <TextField
            class="grow"
            placeholder="tissue"
            :aria-label="`${baseName(surface.file)}, ${side}`"
            :list="list"
            :value="surface[side] === UNNAMED ? '' : surface[side]"
            @set="name(i, side, $event)"
          />
        </label>
        <ChoiceField
          label="in"
          :aria-label="`${baseName(surface.file)}: its unit`"
          role="group"
          class="unit"
          :value="surface.units ?? doc.study.units"
          :choices="LENGTH_UNITS"
          @set="set(surfaces.with(i, { ...surface, units: $event }))"
        />
      </div>
    </div>
    <datalist :id="list"><option v-for="each in names" :key="each" :value="each" /></datalist>
    <div class="stack">
      <button @click="add">Add surfaces…</button>
      <label class="row">
        <input
          type="checkbox"
          :checked="doc.head.smooth"
          @change="doc.changeHead({ smooth: !doc.head.smooth || undefined })"
        />
        Read them as samples of smooth surfaces
      </label>
    </div>
  </details>
</template>

<style scoped>
.unit {
  flex: none;
  gap: 0.3rem;
}
</style>

<script setup lang="ts">
import { computed } from "vue";
import { baseName } from "../../../core/formats/files.js";
import ChoiceField from "../../components/ChoiceField.vue";
import FileRow from "../../components/FileRow.vue";
import TextField from "../../components/TextField.vue";
import { ELECTRODES } from "../../file-types.js";
import { useDocument } from "../../stores/document.js";
import { useFiles } from "../../stores/files.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";
import { LENGTH_UNITS } from "../points.js";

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
const ORIGINS = [
  ["", "Told from the positions"],
  ["measured", "Measured on this patient"],
  ["template", "A template"],
] as const;
const UNITS = [["", "The file's, or the study's"], ...LENGTH_UNITS] as const;

const doc = useDocument();
const pipeline = usePipeline();
const files = useFiles();
const origin = computed(() => fresh(pipeline.model)?.origin);
const spec = computed(() => pipeline.positions);
const set = (keys: typeof spec.value): void => doc.change({ electrodes: { ...spec.value, ...keys } });
const montage = computed(() =>
  Array.isArray(spec.value.montage) ? undefined : (spec.value.montage ?? (doc.head.template && "10-10")),
);

const implanted = computed(() => {
  const given = spec.value.implanted;
  return given === true ? "*" : (given || []).join(", ");
});

function setImplanted(text: string): void {
  const names = text.split(",").flatMap((name) => name.trim() || []);
  set({ implanted: names.length > 0 ? names : undefined });
}
</script>

<template>
  <section class="stack">
    <h2>{{ origin ? { measured: "Measured positions", template: "Template positions" }[origin] : "Positions" }}</h2>
    <template v-if="spec.file">
      <p v-if="spec.file === pipeline.recording.value?.positionsFile" class="hint">
        From {{ baseName(spec.file) }}, which comes with the recording.
      </p>
      <FileRow
        v-else
        :path="spec.file"
        action="Use standard ones"
        @remove="doc.change({ electrodes: { montage: '10-10' } })"
      />
      <FileRow
        v-if="typeof spec.transform === 'string'"
        :path="spec.transform"
        what="Moved by"
        action="Remove"
        @remove="set({ transform: undefined })"
      />
      <ChoiceField
        data-setting="electrodes.align"
        label="Fit"
        :value="spec.align ?? ''"
        :choices="FITS"
        @set="set({ align: $event || undefined })"
      />
      <ChoiceField
        data-setting="electrodes.units"
        label="Unit"
        :value="spec.units ?? ''"
        :choices="UNITS"
        @set="set({ units: $event || undefined })"
      />
      <ChoiceField
        label="Origin"
        :value="spec.origin ?? ''"
        :choices="ORIGINS"
        @set="set({ origin: $event || undefined })"
      />
      <label class="field" data-setting="electrodes.implanted">
        Implanted
        <TextField size="16" placeholder="none; or LA*, LH1" :value="implanted" @set="setImplanted" />
      </label>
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
    <button @click="files.ask('Open the electrodes\' positions', ELECTRODES, 'electrodes')">
      Open measured positions…
    </button>
  </section>
</template>

<script setup lang="ts">
import { READABLE } from "../file-types.js";
import { useDocument } from "../stores/document.js";
import { useFiles } from "../stores/files.js";
import { useOutputs } from "../stores/outputs.js";
import { useRecovery } from "../stores/recovery.js";
import { useView } from "../stores/view.js";

const doc = useDocument();
const files = useFiles();
const outputs = useOutputs();
const recovery = useRecovery();
const view = useView();
</script>

<template>
  <header class="row">
    <strong>headfield</strong>
    <template v-if="doc.id">
      <span class="clip" :title="doc.path">{{ doc.name }}</span>
      <span v-if="doc.isChanged" class="hint">{{
        recovery.isDraftKept ? "Not saved, kept for recovery" : "Not saved"
      }}</span>
    </template>
    <span class="grow" />
    <template v-if="doc.id">
      <button class="quiet" data-repeats :disabled="doc.past.length === 0" @click="doc.undo">Undo</button>
      <button class="quiet" data-repeats :disabled="doc.future.length === 0" @click="doc.redo">Redo</button>
      <span class="rule" />
      <button class="quiet" @click="files.ask('Open a study, or add files to this one', READABLE)">Open…</button>
      <button class="quiet" @click="outputs.save()">Save</button>
      <button class="quiet" @click="outputs.save(true)">Save as…</button>
      <button class="quiet" @click="files.close">Close</button>
      <span class="rule" />
    </template>
    <button class="quiet" @click="view.isInverted = !view.isInverted">{{ view.isDark ? "Light" : "Dark" }}</button>
    <button class="quiet" @click="view.showsHelp = true">Keys</button>
  </header>
</template>

<style scoped>
header {
  gap: 0.15rem;
  padding: 0.25rem 0.6rem 0.25rem 1rem;
  border-bottom: 1px solid var(--line);
  background: var(--panel);
}
header > :is(strong, span) {
  margin-right: 0.8rem;
}
strong {
  color: var(--accent);
  font-size: 1.2rem;
  letter-spacing: -0.02em;
}
header > .rule {
  height: 1.3rem;
  margin: 0 0.3rem;
  border-left: 1px solid var(--line);
}
</style>

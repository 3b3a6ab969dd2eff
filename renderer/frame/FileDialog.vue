<script setup lang="ts">
import { computed, ref, shallowRef, watch } from "vue";
import { baseName } from "../../core/formats/files.js";
import type { Folder } from "../../host/service/views.js";
import { admits } from "../file-types.js";
import { call } from "../service.js";
import { useChooser, type Asking } from "../stores/chooser.js";
import { inFolder } from "../words.js";
import ModalDialog from "./ModalDialog.vue";

const props = defineProps<Asking>();
const chooser = useChooser();
const folder = shallowRef<Folder>();
const filter = shallowRef(props.filters[0]);
const entries = computed(() =>
  folder.value?.entries.filter(({ name, isFolder }) => isFolder || admits(filter.value, name)),
);
const typed = ref(props.name);
const chosen = ref<string[]>([]);
const complaint = ref("");
/** The file that the user has been told would be replaced. */
const replacing = ref("");

async function enter(path: string): Promise<void> {
  // Before the listing comes, so that nothing typed meanwhile is lost.
  [chosen.value, typed.value, complaint.value] = [[], props.name, ""];
  try {
    folder.value = await call("list", { folder: path });
  } catch (error) {
    complaint.value = (error as Error).message;
  }
}

watch(chosen, (paths) => paths.length > 0 && (typed.value = paths.map(baseName).join(", ")));
watch(typed, (text) => {
  [complaint.value, replacing.value] = ["", ""];
  if (text !== chosen.value.map(baseName).join(", ")) chosen.value = [];
});

async function accept(opensFolders = false): Promise<void> {
  if (chosen.value.length > 1) return props.answer(chosen.value);
  const text = typed.value.trim().replace(/^"(.*)"$/, "$1");
  const kindOf = (path: string): Promise<string> => call("kind", { path }).catch(() => "missing");
  let path = chosen.value[0] ?? inFolder(folder.value?.path ?? chooser.folder, text);
  if (props.complete && (await kindOf(path)) !== "folder") {
    const completed = props.complete(path);
    if (typeof completed !== "string") return void (complaint.value = completed.complaint);
    path = completed;
  }
  const kind = await kindOf(path);
  if (kind === "folder" && (props.mode !== "folder" || opensFolders)) await enter(path);
  else if (kind === "missing" && props.mode !== "save") complaint.value = "There is no such file or folder.";
  else if (kind === "file" && props.mode === "save" && replacing.value !== path) replacing.value = path;
  else props.answer([path]);
}

void enter(chooser.folder);
</script>

<template>
  <ModalDialog :title="title" @close="answer([])">
    <form class="stack" @submit.prevent="accept()">
      <div class="row">
        <button
          type="button"
          :disabled="!folder || folder.parent === folder.path"
          @click="folder && enter(folder.parent)"
        >
          ↑ Up
        </button>
        <span class="hint grow">{{ folder?.path }}</span>
      </div>
      <select
        v-model="chosen"
        multiple
        size="12"
        aria-label="Files"
        @dblclick="accept(true)"
        @keydown.enter.prevent="accept(true)"
      >
        <option v-for="entry in entries" :key="entry.path" :value="entry.path" :class="{ folder: entry.isFolder }">
          {{ entry.name }}{{ entry.isFolder ? "/" : "" }}
        </option>
        <option v-if="entries?.length === 0" disabled>
          {{ folder?.entries.length ? "No file here is of this type." : "This folder is empty." }}
        </option>
      </select>
      <label class="row"
        >Name or path <input v-model="typed" type="text" class="grow" autofocus autocomplete="off" spellcheck="false"
      /></label>
      <label v-if="filters.length > 1" class="row"
        >Type of file
        <select v-model="filter" class="grow">
          <option v-for="one in filters" :key="one.name" :value="one">{{ one.name }}</option>
        </select></label
      >
      <p v-if="complaint" class="notice error" role="alert">{{ complaint }}</p>
      <p v-if="replacing" class="notice warning" role="alert">{{ baseName(replacing) }} exists already. Replace it?</p>
      <div class="row">
        <span class="hint grow">{{ mode === "open" ? "Hold Ctrl or Shift to choose several." : "" }}</span>
        <button type="button" @click="answer([])">Cancel</button>
        <button class="primary">
          {{ replacing ? "Replace" : { open: "Open", folder: "Choose", save: "Save" }[mode] }}
        </button>
      </div>
    </form>
  </ModalDialog>
</template>

<style scoped>
select[multiple] {
  width: 100%;
  padding: 0.2rem;
}
option {
  padding: 0.15rem 0.4rem;
}
.folder {
  font-weight: 600;
}
</style>

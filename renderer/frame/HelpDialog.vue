<script setup lang="ts">
import { useView } from "../stores/view.js";
import ModalDialog from "./ModalDialog.vue";

const KEYS = {
  Everywhere: [
    ["Alt 1 to 6", "go to a step"],
    ["Ctrl O, Ctrl S", "open, save"],
    ["Ctrl Z, Ctrl Shift Z", "undo, redo"],
  ],
  "On the EEG": [
    ["← →", "page; with Shift, a tenth of a page"],
    ["↑ ↓", "choose a trace"],
    ["+ −", "larger, smaller"],
    [", .", "move the cursor by a sample; < > by ten"],
    ["N, P", "next and previous mark or suggestion"],
    ["M", "mark or unmark at the cursor; so does a double click"],
    ["B", "call the chosen channel bad, or good"],
  ],
  "On the head and the slices": [
    ["← → ↑ ↓", "turn the head, or move the crosshair"],
    ["+ −", "zoom the head, or step through the slices"],
    ["Enter", "pick the middle of the head's view, or the crosshair"],
    ["Escape", "stop placing an opening, a lesion or a landmark"],
  ],
};
const view = useView();
</script>

<template>
  <ModalDialog title="Keys" @close="view.showsHelp = false">
    <section v-for="(keys, place) in KEYS" :key="place">
      <h3>{{ place }}</h3>
      <dl>
        <template v-for="[key, meaning] in keys" :key="key">
          <dt>
            <kbd>{{ key }}</kbd>
          </dt>
          <dd>{{ meaning }}</dd>
        </template>
      </dl>
    </section>
    <div class="row"><span class="grow" /><button class="primary" @click="view.showsHelp = false">Done</button></div>
  </ModalDialog>
</template>

<style scoped>
h3 {
  margin-bottom: 0.3rem;
  font-size: 1rem;
}
dl {
  grid-template-columns: 12rem 1fr;
}
</style>

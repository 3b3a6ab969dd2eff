<script setup lang="ts">
import { onMounted, ref, watchEffect } from "vue";
import ConfirmDialog from "./frame/ConfirmDialog.vue";
import FileDialog from "./frame/FileDialog.vue";
import HelpDialog from "./frame/HelpDialog.vue";
import StatusBar from "./frame/StatusBar.vue";
import StepNav from "./frame/StepNav.vue";
import StudyBanners from "./frame/StudyBanners.vue";
import TopBar from "./frame/TopBar.vue";
import { useCommands } from "./frame/commands.js";
import { ignoreRepeats } from "./frame/repeats.js";
import HomeScreen from "./screens/HomeScreen.vue";
import ReportScreen from "./screens/ReportScreen.vue";
import CompareScreen from "./screens/compare/CompareScreen.vue";
import ElectrodesScreen from "./screens/electrodes/ElectrodesScreen.vue";
import HeadScreen from "./screens/head/HeadScreen.vue";
import LeadfieldScreen from "./screens/leadfield/LeadfieldScreen.vue";
import RecordingScreen from "./screens/recording/RecordingScreen.vue";
import SourcesScreen from "./screens/sources/SourcesScreen.vue";
import { useChooser } from "./stores/chooser.js";
import { useDocument } from "./stores/document.js";
import { useFiles } from "./stores/files.js";
import { useView } from "./stores/view.js";

const SCREENS = {
  head: HeadScreen,
  electrodes: ElectrodesScreen,
  leadfield: LeadfieldScreen,
  recording: RecordingScreen,
  sources: SourcesScreen,
  report: ReportScreen,
  compare: CompareScreen,
};

const doc = useDocument();
const view = useView();
const files = useFiles();
const chooser = useChooser();
const isDragging = ref(false);

useCommands();
ignoreRepeats();
watchEffect(() => (document.title = doc.id ? `${doc.isChanged ? "• " : ""}${doc.name} – headfield` : "headfield"));

addEventListener("dragover", (event) => {
  event.preventDefault();
  isDragging.value = event.dataTransfer?.types.includes("Files") ?? false;
});
addEventListener("dragleave", ({ relatedTarget }) => (isDragging.value &&= relatedTarget !== null));
addEventListener("drop", (event) => {
  event.preventDefault();
  isDragging.value = false;
  void files.drop([...(event.dataTransfer?.files ?? [])]);
});
onMounted(files.start);
</script>

<template>
  <TopBar />
  <StepNav v-if="doc.id" />
  <main>
    <StudyBanners />
    <!-- A screen keeps its camera and its place while another is shown, but not for another study. -->
    <KeepAlive v-if="doc.id" :key="doc.id"><component :is="SCREENS[view.screen]" /></KeepAlive>
    <HomeScreen v-else />
    <p v-if="isDragging" class="drop">Drop recordings, MRIs, surfaces, electrodes or tracts</p>
  </main>
  <StatusBar />
  <FileDialog v-if="chooser.asking" v-bind="chooser.asking" />
  <ConfirmDialog v-if="chooser.confirming" v-bind="chooser.confirming" />
  <HelpDialog v-if="view.showsHelp" />
</template>

<style scoped>
main {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 0;
}
.drop {
  position: fixed;
  inset: 1rem;
  display: grid;
  place-content: center;
  border: 3px dashed var(--accent);
  border-radius: 12px;
  background: var(--accent-wash);
  opacity: 0.95;
  font-size: 1.4rem;
  pointer-events: none;
}
</style>

<script setup lang="ts">
import { baseName } from "../../core/formats/files.js";
import { counted } from "../../core/words.js";
import { pathsOf } from "../../host/service/study-paths.js";
import type { Draft } from "../../host/service/views.js";
import DiscardButton from "../components/DiscardButton.vue";
import WorkInProgress from "../components/WorkInProgress.vue";
import { HEADS, RECORDINGS, STUDIES } from "../file-types.js";
import { useFiles } from "../stores/files.js";
import { useJobs } from "../stores/jobs.js";
import { dateInWords, folderOf, withFolder } from "../words.js";

const files = useFiles();
const jobs = useJobs();

const WAYS = [
  {
    title: "I have only an EEG",
    text: "Use the built-in head. Electrodes are placed by the channels' names.",
    icon: "M2 17h6l2-3 2 3 3-12 3 21 3-11c2-4 4 2 5 2h4",
    go: () => files.ask("Open a recording", RECORDINGS),
  },
  {
    title: "I have an MRI",
    text: "Make the patient's own head from a T1, and add the EEG afterwards.",
    icon: "M11 29v-5c-3-2-5-5-5-10C6 7 11 3 17 3s10 4 10 9l3 6-3 1v3c0 2-2 3-6 3v4M11 14c0-4 3-6 6-6s5 2 5 5-4 3-6 4-5 0-5-3",
    go: () => files.ask("Open a T1, a volume of labels, or surfaces", HEADS, "head"),
  },
  {
    title: "Open a study",
    text: "Go on with saved work, or with a study from the command line.",
    icon: "M3 26V7h9l3 3h12v4M3 26l4-12h23l-4 12z",
    go: () => files.ask("Open a study", STUDIES),
  },
  {
    title: "Try the demo",
    text: "Simulated spikes from a known focus, taken all the way to the report.",
    icon: "M16 3a13 13 0 100 26 13 13 0 000-26M13 11v10l8-5z",
    go: files.demo,
  },
];

/** Its study's file, or else the first one that is the patient's. */
function fileOf({ path, study }: Draft): string | undefined {
  return path ?? study.analysis?.recording ?? pathsOf(study)[0];
}

function describe({ path, study: { analysis }, changed }: Draft): string {
  const marks = Array.isArray(analysis?.marks) && counted(analysis.marks.length, "mark");
  return [path && analysis?.recording && baseName(analysis.recording), marks, dateInWords(changed)]
    .filter(Boolean)
    .join(" · ");
}
</script>

<template>
  <WorkInProgress v-if="files.desk && jobs.running.length > 0" />
  <div v-else class="home">
    <div class="stack">
      <h1>Where in the brain did it come from?</h1>
      <p class="lead">Localise spikes, seizures and evoked responses from scalp EEG. Nothing leaves this computer.</p>
      <div class="ways">
        <button v-for="{ title, text, icon, go } in WAYS" :key="title" :disabled="!files.desk" @click="go">
          <svg viewBox="0 0 32 32" aria-hidden="true"><path :d="icon" /></svg>
          <strong>{{ title }}</strong> <span class="hint">{{ text }}</span>
        </button>
      </div>
      <p class="hint">
        Or drop files anywhere in this window, or
        <button class="link" @click="files.ask('Open a folder', 'folder')">open a folder</button>
        of DICOM, FreeSurfer, SimNIBS, Brainstorm or EGI data.
      </p>
      <div class="lists">
        <section v-if="files.desk?.drafts.length" class="stack">
          <h2>Unsaved work</h2>
          <div v-for="draft in files.desk.drafts" :key="draft.id" class="row item">
            <span class="grow">
              <strong class="clip">{{ fileOf(draft) ? withFolder(fileOf(draft) ?? "") : "Untitled study" }}</strong>
              <span class="hint whole">{{ folderOf(fileOf(draft) ?? "") }}</span>
              <span class="hint whole">{{ describe(draft) }}</span>
            </span>
            <button class="primary" @click="files.recover(draft)">Recover</button>
            <DiscardButton @discard="files.discard(draft)" />
          </div>
        </section>
        <section v-if="files.desk?.recents.length" class="stack">
          <h2>Recent studies</h2>
          <template v-for="path in files.desk.recents" :key="path">
            <div v-if="files.desk.moved.includes(path)" class="row item">
              <span class="grow">
                <strong class="clip">{{ withFolder(path) }}</strong>
                <span class="hint whole">No longer in {{ folderOf(path) }}</span>
              </span>
              <button @click="files.locateRecent(path)">Find it…</button>
            </div>
            <button v-else class="item" @click="files.openStudy(path)">
              <strong class="clip">{{ withFolder(path) }}</strong>
              <span class="hint whole">{{ folderOf(path) }}</span>
            </button>
          </template>
        </section>
      </div>
    </div>
  </div>
</template>

<style scoped>
.home {
  display: grid;
  flex: 1;
  padding: 2rem 2rem 4rem;
  overflow-y: auto;
}
.home > div {
  gap: 1rem;
  width: min(66rem, 100%);
  margin: auto;
}
h1 {
  font-size: 2.2rem;
  font-weight: 600;
  letter-spacing: -0.02em;
  line-height: 1.1;
}
.lead {
  margin-bottom: 1rem;
  color: var(--faint);
  font-size: 1.15rem;
}
.ways {
  display: grid;
  grid-template-columns: repeat(4, 1fr);
  gap: 1rem;
}
.ways button {
  display: grid;
  align-content: start;
  gap: 0.5rem;
  padding: 1.3rem;
  border-color: var(--line);
  border-radius: 10px;
  text-align: left;
  white-space: normal;
}
.ways button:hover:enabled {
  border-color: var(--accent);
  background: var(--panel);
}
.ways strong {
  font-size: 1.15rem;
}
svg {
  width: 2.8rem;
  margin-bottom: 0.4rem;
  fill: none;
  stroke: var(--accent);
  stroke-width: 1.6;
  stroke-linecap: round;
  stroke-linejoin: round;
}
.lists {
  display: grid;
  grid-template-columns: 1fr 1fr;
  align-items: start;
  gap: 1rem;
  margin-top: 0.6rem;
}
.item {
  padding: 0.4rem 0.8rem;
  border: 1px solid var(--line);
  border-radius: 6px;
  background: var(--panel);
  text-align: left;
}
.clip,
.whole {
  display: block;
}
.whole {
  white-space: normal;
}
</style>

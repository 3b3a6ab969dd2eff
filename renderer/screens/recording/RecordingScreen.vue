<script setup lang="ts">
import { computed, ref } from "vue";
import { counted } from "../../../core/words.js";
import AdoptionNotice from "../../components/AdoptionNotice.vue";
import MessageText from "../../components/MessageText.vue";
import StageMessages from "../../components/StageMessages.vue";
import StepLayout from "../../components/StepLayout.vue";
import WorkInProgress from "../../components/WorkInProgress.vue";
import { RECORDINGS } from "../../file-types.js";
import { useDocument } from "../../stores/document.js";
import { useFiles } from "../../stores/files.js";
import { usePipeline } from "../../stores/pipeline.js";
import { useView } from "../../stores/view.js";
import { unsaid, type Message } from "../../words.js";
import AveragePanel from "./AveragePanel.vue";
import ChannelsPanel from "./ChannelsPanel.vue";
import EventsPanel from "./EventsPanel.vue";
import PagerBar from "./PagerBar.vue";
import TargetPanel from "./TargetPanel.vue";
import TraceView from "./TraceView.vue";
import ViewerToolbar from "./ViewerToolbar.vue";

const doc = useDocument();
const pipeline = usePipeline();
const files = useFiles();
const view = useView();
const isOpen = computed(() => pipeline.recording.value !== undefined && pipeline.recording.status !== "failed");
/** The last ones stay while the average is made anew. */
const ofAverage = computed<Message[]>((last = []) =>
  pipeline.average.status === "running" ? last : unsaid(pipeline.warnings.recording, pipeline.recording.warnings),
);
/** Those of the trace that the reader has chosen. */
const channels = ref<readonly string[]>([]);
</script>

<template>
  <StepLayout title="Recording" :alerts="pipeline.recording.problems">
    <template v-if="isOpen">
      <ViewerToolbar />
      <TraceView :key="doc.analysis.recording" @select="channels = $event" />
      <PagerBar />
    </template>
    <WorkInProgress v-else-if="pipeline.recording.status === 'running'" />
    <div v-else class="empty">
      <h2>
        {{
          pipeline.recording.status === "failed" ? "The recording could not be read" : "Open the EEG, or drop it here"
        }}
      </h2>
      <p>EDF, BDF, BrainVision, EEGLAB, FIF, EGI, BESA and Nicolet files are read.</p>
      <button class="primary" @click="files.ask('Open a recording', RECORDINGS)">Open a recording…</button>
    </div>
    <template #panel>
      <StageMessages :stage="pipeline.recording" />
      <AdoptionNotice step="recording" />
      <template v-if="isOpen">
        <section v-if="pipeline.model.status === 'failed' || pipeline.model.value?.unmatched.length" class="field">
          <span>{{
            pipeline.model.status === "failed"
              ? "The electrodes could not be placed."
              : `No position for ${pipeline.model.value?.unmatched.length} of the channels.`
          }}</span>
          <button class="link" @click="view.screen = 'electrodes'">Settle</button>
        </section>
        <!-- These come and go with each mark, so they are folded, or the controls would move under the hand. -->
        <details v-if="ofAverage.length > 0" class="doubts">
          <summary class="clip">
            {{ counted(ofAverage.length, "warning") }}<span class="hint">{{ ofAverage[0].text }}</span>
          </summary>
          <MessageText v-for="message in ofAverage" :key="message.text" class="notice warning" :message="message" />
        </details>
        <TargetPanel />
        <EventsPanel />
        <ChannelsPanel :channels="channels" />
        <StageMessages
          v-if="pipeline.average.status !== 'failed'"
          :stage="pipeline.average"
          :warnings="[]"
          :said="pipeline.recording.notes"
        />
      </template>
      <section v-else class="stack">
        <h2>What to localise</h2>
        <p class="hint">
          Spikes are marked here, or in the file already, and then averaged. One instant, or the rhythm at a seizure's
          onset, can be localised too.
        </p>
      </section>
    </template>
    <template #pinned><AveragePanel v-if="isOpen && pipeline.hasTarget" /></template>
    <template #next>
      <button class="primary" :disabled="!pipeline.hasTarget" @click="pipeline.findSources">Find the source</button>
    </template>
  </StepLayout>
</template>

<style scoped>
.doubts summary {
  color: var(--warn);
}
.doubts[open] summary .hint {
  display: none;
}
</style>

<script setup lang="ts">
import { computed, useTemplateRef } from "vue";
import TextField from "../../components/TextField.vue";
import { line, stroke, useCanvas, type Point } from "../../drawing/canvas.js";
import { useJobs } from "../../stores/jobs.js";
import { useMarks } from "../../stores/marks.js";
import { usePipeline } from "../../stores/pipeline.js";
import { clockTime, parseClockTime } from "../../words.js";
import { useViewer } from "./viewer.js";

const pipeline = usePipeline();
const marks = useMarks();
const jobs = useJobs();
const viewer = useViewer();
const time = computed(() => viewer.cursor ?? viewer.start);
const timeOfDay = computed(() => {
  const { clock, evoked } = pipeline.recording.value ?? {};
  // A recorder's clock has no time zone, so it is written as it is.
  return clock === undefined || evoked ? undefined : new Date(1e3 * (clock + time.value)).toISOString().slice(11, 19);
});

useCanvas(useTemplateRef("overview"), (pen, { width, height }) => {
  const [from, to] = viewer.span;
  const ticksOf = (list: readonly { time: number }[]): Point[][] => {
    const columns = new Set(list.map(({ time }) => Math.round((width * (time - from)) / (to - from))));
    return [...columns].map((x) => line(x, 0, x, height));
  };
  stroke(pen, ticksOf(marks.suggestions), "#12a38f", 2);
  stroke(
    pen,
    ticksOf(marks.all.filter((mark) => marks.isAveraged(mark.label) && !marks.whySetAside(mark))),
    "#e8830c",
    2,
  );
});

function goToTyped(text: string): void {
  const typed = parseClockTime(text);
  jobs.retract();
  if (Number.isFinite(typed)) viewer.goTo(typed);
  else jobs.tell("error", `“${text}” is no time. Give seconds, as 90.5, or minutes and seconds, as 1:30.5.`);
}
</script>

<template>
  <div class="pager row">
    <button data-repeats aria-label="Previous page" @click="viewer.turn(-1)">‹</button>
    <button data-repeats aria-label="Next page" @click="viewer.turn(1)">›</button>
    <div class="grow track">
      <div class="ticks"><canvas ref="overview" aria-hidden="true" /></div>
      <input
        v-model.number="viewer.start"
        class="scroll"
        type="range"
        :min="viewer.span[0]"
        :max="viewer.span[1] - viewer.seconds"
        step="any"
        aria-label="Place in the recording"
        :aria-valuetext="clockTime(viewer.start)"
      />
    </div>
    <TextField class="time" aria-label="Go to a time" :value="clockTime(time, 3)" @set="goToTyped" />
    <span class="hint number"
      >of {{ clockTime(viewer.span[1]) }}<template v-if="timeOfDay"> · clock {{ timeOfDay }}</template></span
    >
  </div>
</template>

<style scoped>
.pager {
  padding: 0.3rem 1rem;
  border-top: 1px solid var(--line);
  background: var(--panel);
  font-variant-numeric: tabular-nums;
}
.track {
  display: grid;
}
.track input {
  margin: 2px 0 7px;
}
.ticks {
  position: relative;
  height: 7px;
  margin-inline: 1.2rem;
}
.time {
  width: 8rem;
  text-align: right;
}
</style>

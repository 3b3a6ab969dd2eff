<script setup lang="ts">
import { computed } from "vue";
import type { SolverName } from "../../../core/forward/options.js";
import type { StudyFile } from "../../../core/study/schema/index.js";
import { withCommas } from "../../../core/words.js";
import ChoiceField from "../../components/ChoiceField.vue";
import ProblemList from "../../components/ProblemList.vue";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh } from "../../stores/stage.js";
import { significant } from "../../words.js";
import { formulationChoices } from "./methods.js";

const SOLVERS: Record<SolverName | "auto", string> = {
  auto: "Automatic",
  dense: "Dense",
  hodlr: "HODLR",
  calderon: "Calderón",
};

const doc = useDocument();
const pipeline = usePipeline();
const method = computed(() => doc.study.forward ?? {});
const solvers = Object.entries(SOLVERS) as [keyof typeof SOLVERS, string][];
const prediction = computed(() => fresh(pipeline.prediction));
const stats = computed(() => fresh(pipeline.leadfield));

const set = (keys: StudyFile["forward"]): void => doc.change({ forward: { ...method.value, ...keys } });
const duration = (seconds: number): string =>
  seconds < 100 ? `${significant(seconds, 2)} s` : `${Math.round(seconds / 60)} minutes`;
</script>

<template>
  <section class="stack">
    <h2>Solving the head</h2>
    <p v-if="!stats" class="hint">
      The leadfield says what each electrode sees of each source. You need change nothing here.
    </p>
    <ChoiceField
      label="Formulation"
      :value="method.formulation ?? 'symmetric'"
      :choices="formulationChoices(method.formulation)"
      @set="set({ formulation: $event })"
    />
    <ChoiceField label="Solver" :value="method.solver ?? 'auto'" :choices="solvers" @set="set({ solver: $event })" />
    <ProblemList :problems="pipeline.prediction.problems" />
    <dl v-if="prediction">
      <dt>Size</dt>
      <dd>{{ withCommas(prediction.unknowns) }} unknowns, {{ SOLVERS[(stats ?? prediction).solver] }} solver</dd>
      <dt>Predicted</dt>
      <dd>
        about {{ duration(Math.ceil(prediction.seconds)) }} and {{ significant(prediction.bytes / 1e9, 2) }} GB of
        memory
      </dd>
      <template v-if="stats">
        <dt>Took</dt>
        <dd>
          {{ duration(Object.values(stats.seconds).reduce((sum, part) => sum + part, 0))
          }}{{ stats.reused === "nothing" ? "" : ", with the cache" }}
        </dd>
      </template>
    </dl>
  </section>
</template>

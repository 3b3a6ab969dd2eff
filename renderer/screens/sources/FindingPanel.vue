<script setup lang="ts">
import { INVERSE_METHODS } from "../../../core/inverse/index.js";
import { hasPlace, type Result, type ResultFinding } from "../../../core/localize/result/result.js";
import { coordinates, distancesInWords, frameName, headline, whatWasLocalised } from "../../../core/report/words.js";
import { inPercent } from "../../../core/units.js";

defineProps<{ result: Result; finding: ResultFinding }>();
</script>

<template>
  <section class="stack" aria-label="Finding">
    <div>
      <h2 :class="finding.verdict">{{ headline(finding) }}</h2>
      <p>{{ finding.reason }}</p>
      <p class="hint">“{{ finding.label }}”: {{ whatWasLocalised(finding, result) }}</p>
    </div>
    <dl v-if="hasPlace(finding)">
      <dt>{{ INVERSE_METHODS[finding.peak.method].title }}</dt>
      <dd>{{ coordinates(finding.peak) }} mm in {{ frameName(result) }}</dd>
      <template v-if="finding.peak.place && finding.uncertainty">
        <dt>Peak</dt>
        <dd>{{ finding.peak.place }}</dd>
      </template>
      <dt>Fit</dt>
      <dd>one dipole explains {{ inPercent(finding.peak.goodnessOfFit, 0) }}</dd>
      <template v-if="finding.uncertainty">
        <dt>95 % region</dt>
        <dd>
          within {{ finding.uncertainty.radius.toFixed(0) }} mm{{ finding.uncertainty.ellipsoid ? "" : ", scattered" }}
        </dd>
        <dt>Others</dt>
        <dd>{{ distancesInWords(finding.peak, finding.uncertainty) }} away</dd>
      </template>
    </dl>
    <p v-if="hasPlace(finding)" class="hint">
      A peak marks the centre of a source. The width of the map is the method's blur, not the source's extent.
    </p>
  </section>
</template>

<style scoped>
h2 {
  color: var(--warn);
  font-size: 1.25rem;
  line-height: 1.25;
}
h2.localized {
  color: var(--accent);
}
</style>

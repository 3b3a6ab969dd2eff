<script setup lang="ts">
import { computed } from "vue";
import { scale, type Vec3 } from "../../../core/geometry/vector.js";
import type { HeadSpec } from "../../../core/study/schema/head.js";
import NumberField from "../../components/NumberField.vue";
import PointField from "../../components/PointField.vue";
import { useDocument } from "../../stores/document.js";
import { significant } from "../../words.js";
import { inStudyUnits } from "../points.js";

type Opening = NonNullable<HeadSpec["openings"]>[number];

/** In metres. */
const DIAMETER = 0.02;

const isPlacing = defineModel<boolean>({ required: true });
const doc = useDocument();
const openings = computed(() => doc.head.openings ?? []);
const set = (list: Opening[]): void => doc.changeHead({ openings: list.length > 0 ? list : undefined });
const change = (index: number, keys: Partial<Opening>): void =>
  set(openings.value.with(index, { ...openings.value[index], ...keys }));

function add(point: Vec3): void {
  set([
    ...openings.value,
    { center: inStudyUnits(point, doc.metres), diameter: significant(DIAMETER / doc.metres) },
  ]);
  isPlacing.value = false;
}

defineExpose({ add });
</script>

<template>
  <section class="stack">
    <h2>Skull openings</h2>
    <p v-if="openings.length === 0" class="hint">
      A burr hole or a craniotomy lets current through, and shifts the estimate.
    </p>
    <template v-for="({ center, diameter }, i) in openings" :key="i">
      <div class="field">
        Opening {{ i + 1 }}
        <PointField
          :label="`Opening ${i + 1}`"
          :point="scale(center, doc.metres)"
          @set="change(i, { center: inStudyUnits($event, doc.metres) })"
        />
      </div>
      <div class="row">
        <NumberField
          class="grow"
          label="Diameter"
          unit="mm"
          :min="1"
          :max="150"
          :value="significant(1e3 * diameter * doc.metres)"
          @set="change(i, { diameter: $event / 1e3 / doc.metres })"
        />
        <button class="link" :aria-label="`Remove opening ${i + 1}`" @click="set(openings.toSpliced(i, 1))">
          Remove
        </button>
      </div>
    </template>
    <button :aria-pressed="isPlacing" @click="isPlacing = !isPlacing">Place an opening</button>
  </section>
</template>

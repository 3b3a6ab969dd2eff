<script setup lang="ts">
import { computed, onUnmounted, ref, watch } from "vue";
import { numberInWords, readNumber, type Bounds } from "../numbers.js";
import { useView } from "../stores/view.js";

/** Only a valid number is passed on, when it is finished. Any other text stays, with the reason, until it is mended. */
const props = defineProps<
  Bounds & {
    label: string;
    value?: number;
    unit?: string;
    /** What the value was before, where that is of interest. */
    was?: string;
    bare?: boolean;
  }
>();
const emit = defineEmits<{ set: [value: number] }>();
const view = useView();
const id = crypto.randomUUID();
const kept = computed(() => (props.value === undefined ? "" : numberInWords(props.value)));
const typed = ref<string>();
const complaint = ref("");

function takeBack(): void {
  [typed.value, complaint.value] = [undefined, ""];
}

function finish(): void {
  if (typed.value === undefined) return;
  const read = readNumber(typed.value, props, props.unit);
  if (typeof read !== "number") return void (complaint.value = read.complaint);
  takeBack();
  emit("set", read);
}

/** By its last digit. */
function step(way: 1 | -1): void {
  const now = readNumber(typed.value ?? kept.value);
  if (typeof now !== "number") return;
  const digits = /[.,](\d+)$/.exec(typed.value ?? kept.value)?.[1].length ?? 0;
  typed.value = (now + way * 10 ** -digits).toFixed(Math.min(digits, 20));
}

watch(kept, takeBack);
// Its bounds may follow another field.
watch([() => props.min, () => props.max, () => props.above], () => complaint.value && finish());
watch(complaint, (now) => (now ? view.refused.set(id, view.screen) : view.refused.delete(id)), { flush: "sync" });
onUnmounted(() => view.refused.delete(id));
</script>

<template>
  <div :class="{ bare, changed: was }">
    <label class="field">
      <span :class="bare ? 'unseen' : 'grow'"
        >{{ label }}<span v-if="unit" class="hint"> ({{ unit }}{{ was ? `, was ${was}` : "" }})</span></span
      >
      <!-- A browser's own field for numbers drops a decimal comma in silence. -->
      <input
        type="text"
        role="spinbutton"
        inputmode="decimal"
        autocomplete="off"
        :value="typed ?? kept"
        :aria-valuenow="value"
        :aria-invalid="complaint !== ''"
        :aria-describedby="complaint ? id : undefined"
        @input="typed = ($event.target as HTMLInputElement).value"
        @change="finish"
        @blur="finish"
        @keydown.enter="finish"
        @keydown.esc="takeBack"
        @keydown.up.prevent="step(1)"
        @keydown.down.prevent="step(-1)"
      />
    </label>
    <p v-if="complaint" :id="id" class="notice error" role="alert">
      {{ complaint }}{{ kept && ` Until then it stays ${kept}.` }}
    </p>
  </div>
</template>

<style scoped>
input {
  flex: none;
  width: 6rem;
  font-variant-numeric: tabular-nums;
  text-align: right;
}
input[aria-invalid="true"] {
  outline: 2px solid var(--bad);
}
p {
  margin-top: 0.3rem;
  color: var(--ink);
  font-weight: normal;
}
.changed {
  color: var(--accent);
  font-weight: 600;
}
.bare {
  position: relative;
}
.bare input {
  width: 4.3rem;
  padding-inline: 0.3rem;
}
.bare p {
  position: absolute;
  right: 0;
  z-index: 1;
  width: 12rem;
}
</style>

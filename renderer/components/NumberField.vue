<script setup lang="ts">
/** Only a valid number is passed on, when it is finished. One that is not is complained of, and taken back on leaving. */
const { value = undefined } = defineProps<{
  label: string;
  value?: number;
  unit?: string;
  min?: number;
  max?: number;
  bare?: boolean;
}>();
const emit = defineEmits<{ set: [value: number] }>();

function finish({ target }: Event): void {
  const input = target as HTMLInputElement;
  if (input.reportValidity()) emit("set", input.valueAsNumber);
}

function leave({ target }: Event): void {
  const input = target as HTMLInputElement;
  if (!input.validity.valid) input.value = String(value ?? "");
}
</script>

<template>
  <label class="field">
    <span :class="bare ? 'unseen' : 'grow'"
      >{{ label }}<span v-if="unit" class="hint"> ({{ unit }})</span></span
    >
    <input type="number" step="any" required :value="value" :min="min" :max="max" @change="finish" @blur="leave" />
  </label>
</template>

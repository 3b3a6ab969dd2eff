<script setup lang="ts" generic="Value extends string | number">
/** Each choice is its value and its name. */
const { choices } = defineProps<{ label: string; value?: Value; choices: readonly (readonly [Value, string])[] }>();
const emit = defineEmits<{ set: [value: Value] }>();

function choose({ target }: Event): void {
  emit("set", choices[Number((target as HTMLSelectElement).value)][0]);
}
</script>

<template>
  <label class="field">
    <span>{{ label }}</span>
    <select :aria-label="label" :value="choices.findIndex(([choice]) => choice === value)" @change="choose">
      <option v-for="([choice, name], index) in choices" :key="choice" :value="index">{{ name }}</option>
    </select>
  </label>
</template>

<style scoped>
span {
  flex: none;
}
</style>

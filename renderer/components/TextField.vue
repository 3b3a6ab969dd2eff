<script setup lang="ts">
import { ref } from "vue";

/** What is being typed is held here, since any redrawing of the panel would otherwise put the old value back. */
const { value = "" } = defineProps<{ value?: string }>();
const emit = defineEmits<{ set: [text: string] }>();
const typed = ref<string>();

function finish({ target }: Event): void {
  typed.value = undefined;
  emit("set", (target as HTMLInputElement).value);
}
</script>

<template>
  <input
    type="text"
    :value="typed ?? value"
    @input="typed = ($event.target as HTMLInputElement).value"
    @change="finish"
    @blur="typed = undefined"
  />
</template>

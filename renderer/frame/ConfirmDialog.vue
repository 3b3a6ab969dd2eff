<script setup lang="ts">
import ModalDialog from "./ModalDialog.vue";

defineProps<{ title: string; text: string; action: string; answer: (isConfirmed: boolean) => void }>();
</script>

<template>
  <ModalDialog :title="title" @close="answer(false)">
    <p class="notice warning" role="alert">{{ text }}</p>
    <div class="row">
      <span class="grow" />
      <button autofocus @click="answer(false)">Cancel</button>
      <button class="primary" @click="answer(true)">{{ action }}</button>
    </div>
  </ModalDialog>
</template>

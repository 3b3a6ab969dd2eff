<script setup lang="ts">
import { useTemplateRef, watch } from "vue";

/** `alerts` are at the top of the panel, which scrolls there when new ones come. */
const { alerts = [] } = defineProps<{ title: string; alerts?: readonly unknown[] }>();
const sections = useTemplateRef("sections");
watch(
  () => JSON.stringify(alerts),
  () => alerts.length > 0 && sections.value?.scrollTo(0, 0),
);
</script>

<template>
  <div class="step">
    <h1 class="unseen">{{ title }}</h1>
    <div class="work"><slot /></div>
    <div class="panel">
      <div ref="sections" class="sections" role="region" :aria-label="`${title}: settings`" tabindex="0">
        <slot name="panel" />
      </div>
      <slot name="pinned" />
      <div class="next row"><slot name="next" /></div>
    </div>
  </div>
</template>

<style scoped>
.step {
  display: grid;
  flex: 1;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr) 25rem;
  min-height: 0;
}
.work,
.panel {
  position: relative;
  display: flex;
  flex-direction: column;
  min-height: 0;
}
.panel {
  border-left: 1px solid var(--line);
  background: var(--panel);
}
.sections {
  position: relative;
  flex: 1;
  overflow-y: auto;
  outline-offset: -2px;
}
.sections > :deep(*) {
  padding: 0.75rem 1rem;
  border-bottom: 1px solid var(--line);
}
.next {
  padding: 0.6rem 1rem;
  border-top: 1px solid var(--line);
}
.next :deep(.primary) {
  flex: 1;
  min-height: 2.5rem;
}
</style>

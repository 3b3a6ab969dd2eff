// A copy of the open study with a few things changed, and how the two differ.
import { defineStore } from "pinia";
import { computed, shallowRef, watch } from "vue";
import type { HeadSpec } from "../../../core/study/schema/head.js";
import type { StudyFile } from "../../../core/study/schema/index.js";
import { sourcesKey } from "../../../host/service/keys.js";
import { call } from "../../service.js";
import { useDocument } from "../../stores/document.js";
import { usePipeline } from "../../stores/pipeline.js";
import { fresh, makeStage } from "../../stores/stage.js";
import { changedHead, conductivitiesOf } from "../head/edits.js";

/** The parts of a head that a copy can do without. */
export const EXTRAS = {
  openings: "skull openings",
  lesions: "lesions",
  fibers: "tracts",
  diffusion: "tensors",
} as const;
export type Extra = keyof typeof EXTRAS;

interface Changes {
  readonly tissues?: HeadSpec["tissues"];
  readonly forward?: StudyFile["forward"];
  readonly without?: readonly Extra[];
}

export const useCopy = defineStore("copy", () => {
  const doc = useDocument();
  const pipeline = usePipeline();
  /** Only the changes are kept, so the copy follows the study in all else. */
  const changes = shallowRef<Changes>({});
  watch(
    () => doc.id,
    () => (changes.value = {}),
  );

  const study = computed<StudyFile>(() => {
    const { forward, without = [] } = changes.value;
    // The study may have lost a tissue since the copy changed it.
    const own = conductivitiesOf(pipeline.head.value, doc.head);
    const tissues = Object.fromEntries(Object.entries(changes.value.tissues ?? {}).filter(([name]) => name in own));
    const dropped = Object.fromEntries(without.map((key) => [key, undefined]));
    const head = changedHead({ ...doc.head, tissues: { ...doc.head.tissues, ...tissues } }, dropped);
    return { ...doc.study, head, forward: { ...doc.study.forward, ...forward } };
  });
  const isChanged = computed(() => Object.values(changes.value).some((part) => Object.keys(part).length > 0));

  const comparison = makeStage({
    title: "Comparing the models",
    key: () => isChanged.value && fresh(pipeline.model) && [sourcesKey(doc.study), changes.value],
    work: (options) => call("compare", { study: doc.study, other: study.value }, options),
  });

  const change = (keys: Changes): void => void (changes.value = { ...changes.value, ...keys });
  return { changes, study, isChanged, comparison, change };
});

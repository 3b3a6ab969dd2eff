import { computed, markRaw, ref, shallowReactive, watch } from "vue";
import type { Problem } from "../../core/errors.js";
import type { Failure } from "../../host/service/wire.js";
import type { Message } from "../words.js";
import { useDocument } from "./document.js";
import { useInputs } from "./inputs.js";
import { useJobs, type Heard, type Work } from "./jobs.js";

/** "waiting" lacks an input, and "todo" could be run. */
export type Status = "waiting" | "todo" | "running" | "done" | "stale" | "failed";

export interface Stage<Value> {
  readonly status: Status;
  /** The last one, which may be stale. */
  readonly value?: Value;
  readonly problems: readonly Problem[];
  readonly warnings: readonly Message[];
  readonly notes: readonly Message[];
  /** Whether it is worth asking again: it failed through no fault of the study's, or runs by itself and was cancelled. */
  readonly isHalted: boolean;
  /** Brings it up to date, and says whether it is. */
  run(): Promise<boolean>;
}

interface Definition<Value> {
  readonly title: string;
  /** What the value depends on, or false while it cannot be had. */
  key(): unknown;
  /** What the value is about. When this changes, the last one is dropped, and not kept as stale. */
  about?(): unknown;
  readonly work: Work<Value>;
  /** Whether to run by itself now. */
  isDue?(): boolean;
}

/**
 * A value that follows the study. It goes stale when its key changes or a file that it was made from does, and is
 * dropped when another study opens.
 */
export function makeStage<Value>({ title, key: keyOf, about, work, isDue }: Definition<Value>): Stage<Value> {
  const doc = useDocument();
  const jobs = useJobs();
  /** Counts the times that one of its files was found changed. */
  const revision = ref(0);
  const subject = computed(() => JSON.stringify([doc.id, about && [about(), revision.value]]));
  const key = computed(() => {
    const parts = doc.id && keyOf();
    return parts ? JSON.stringify([doc.id, revision.value, parts]) : "";
  });
  const state = shallowReactive<{
    made?: Heard & { key: string; value: Value };
    failed?: Heard & { failure: Failure };
    running?: { stop: AbortController; done: Promise<boolean> };
    isCancelled?: boolean;
  }>({});
  const current = (): typeof state.made => (state.made?.key === key.value ? state.made : undefined);

  async function compute(wanted: string, stop: AbortController): Promise<boolean> {
    const ending = await jobs.follow(title, work, stop);
    if (state.running?.stop !== stop) return false;
    state.running = undefined;
    if ("value" in ending) state.made = { key: wanted, ...ending };
    else if (ending.failure.kind !== "cancelled") state.failed = ending;
    else {
      state.isCancelled = true;
      jobs.announce(`${title} was cancelled.`);
    }
    return "value" in ending;
  }

  async function run(): Promise<boolean> {
    if (!key.value || current()) return key.value !== "";
    const stop = new AbortController();
    state.failed = state.isCancelled = undefined;
    state.running ??= { stop, done: compute(key.value, stop) };
    return state.running.done;
  }

  function abandon(): void {
    state.running?.stop.abort();
    state.running = state.failed = state.isCancelled = undefined;
  }

  watch(key, abandon, { flush: "sync" });
  watch(subject, () => (state.made = undefined), { flush: "sync" });
  watch([key, () => isDue?.()], ([, due]) => due && !state.failed && run(), { immediate: true });
  useInputs().follow({
    // A stale value is watched too, since an undo would make it current again.
    read: () => (state.failed ?? state.made)?.read,
    outdate() {
      state.made &&= { ...state.made, read: undefined };
      revision.value++;
    },
  });

  return markRaw({
    run,
    get status() {
      if (state.running) return "running";
      if (current()) return "done";
      if (state.failed) return "failed";
      return state.made ? "stale" : key.value ? "todo" : "waiting";
    },
    get isHalted() {
      return state.failed?.failure.kind === "fault" || (isDue !== undefined && state.isCancelled === true);
    },
    get value() {
      return state.made?.value;
    },
    get problems() {
      return state.failed?.failure.problems ?? [];
    },
    get warnings() {
      return current()?.warnings ?? [];
    },
    get notes() {
      return current()?.notes ?? [];
    },
  });
}

/** The stage's value, only while it is up to date. */
export function fresh<Value>(stage: Stage<Value>): Value | undefined {
  return stage.status === "done" ? stage.value : undefined;
}

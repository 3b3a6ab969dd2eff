import { computed, shallowReactive, watch } from "vue";
import type { Problem } from "../../core/errors.js";
import { useDocument } from "./document.js";
import { useJobs, type Work } from "./jobs.js";

/** "waiting" lacks an input, and "todo" could be run. */
export type Status = "waiting" | "todo" | "running" | "done" | "stale" | "failed";

export interface Stage<Value> {
  readonly status: Status;
  /** The last one, which may be stale. */
  readonly value?: Value;
  readonly problems: readonly Problem[];
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
  /** Brings it up to date, and says whether it is. */
  run(): Promise<boolean>;
}

interface Definition<Value> {
  readonly title: string;
  /** What the value depends on, or false while it cannot be had. */
  key(): unknown;
  readonly work: Work<Value>;
  /** Whether to run by itself now. */
  isDue?(): boolean;
}

/** A value that follows the study: it goes stale when its key changes, and is dropped when another study opens. */
export function makeStage<Value>({ title, key: keyOf, work, isDue }: Definition<Value>): Stage<Value> {
  const doc = useDocument();
  const jobs = useJobs();
  const key = computed(() => {
    const parts = doc.id && keyOf();
    return parts ? JSON.stringify([doc.id, doc.revision, parts]) : "";
  });
  const state = shallowReactive<{
    made?: { key: string; value: Value; warnings: string[]; notes: string[] };
    failed?: { key: string; problems: readonly Problem[] };
    running?: { stop: AbortController; done: Promise<boolean> };
  }>({});

  async function compute(wanted: string, stop: AbortController): Promise<boolean> {
    const ending = await jobs.follow(title, work, stop);
    if (state.running?.stop !== stop) return false;
    state.running = undefined;
    if ("value" in ending) state.made = { key: wanted, ...ending };
    else if (ending.failure.kind === "cancelled") jobs.tell("info", `${title} was cancelled.`);
    else state.failed = { key: wanted, problems: ending.failure.problems };
    return "value" in ending;
  }

  async function run(): Promise<boolean> {
    if (!key.value || state.made?.key === key.value) return key.value !== "";
    const stop = new AbortController();
    state.failed = undefined;
    return (state.running ??= { stop, done: compute(key.value, stop) }).done;
  }

  function abandon(): void {
    state.running?.stop.abort();
    state.running = state.failed = undefined;
  }

  watch(key, abandon, { flush: "sync" });
  watch(
    () => doc.id,
    () => (state.made = undefined),
    { flush: "sync" },
  );
  watch([key, () => isDue?.()], ([, due]) => due && !state.failed && run(), { immediate: true });

  const current = (): typeof state.made => (state.made?.key === key.value ? state.made : undefined);
  return {
    run,
    get status() {
      if (state.running) return "running";
      if (current()) return "done";
      if (state.failed) return "failed";
      return state.made ? "stale" : key.value ? "todo" : "waiting";
    },
    get value() {
      return state.made?.value;
    },
    get problems() {
      return state.failed?.problems ?? [];
    },
    get warnings() {
      return current()?.warnings ?? [];
    },
    get notes() {
      return current()?.notes ?? [];
    },
  };
}

/** The stage's value, only while it is up to date. */
export function fresh<Value>(stage: Stage<Value>): Value | undefined {
  return stage.status === "done" ? stage.value : undefined;
}

// Keeps the open study safe: as a draft on the disk against a crash, and in the tab against a reload.
import { defineStore } from "pinia";
import { ref, shallowRef, watch } from "vue";
import { call, type CallError } from "../service.js";
import { useDocument, type StudyToOpen } from "./document.js";
import { useJobs } from "./jobs.js";
import { useView, type Screen } from "./view.js";

/** Without a study if the first screen was shown. */
interface Tab {
  readonly opening?: StudyToOpen;
  readonly screen: Screen;
}

const TAB = "tab";

/** The drafts that windows have open. Each holds a lock, which the browser frees however the window ends. */
export async function draftsInUse(): Promise<Set<string | undefined>> {
  const { held = [] } = await navigator.locks.query();
  return new Set(held.map(({ name }) => name));
}

export const useRecovery = defineStore("recovery", () => {
  const doc = useDocument();
  const jobs = useJobs();
  const view = useView();
  /** What this tab showed before it was reloaded, or what the tab that it is a copy of shows. */
  const earlier = shallowRef(JSON.parse(sessionStorage.getItem(TAB) ?? "null") as Tab | null);
  const isDraftKept = ref(true);

  watch(
    () => doc.id,
    (id, _, onCleanup) => {
      const closed = new Promise<void>((resolve) => onCleanup(() => resolve()));
      if (id) void navigator.locks.request(id, { mode: "shared" }, () => closed);
    },
  );

  watch([() => doc.id, () => doc.path, () => doc.whole, () => doc.isChanged], async () => {
    const { id, path, stamp, whole: study, isChanged } = doc;
    if (!id) return;
    isDraftKept.value = false;
    await (isChanged ? call("keepDraft", { id, path, stamp, study }) : call("dropDraft", { id })).then(
      () => (isDraftKept.value = study === doc.whole),
      (error: CallError) => jobs.tell("warning", `Your latest change is not kept for recovery. ${error.message}`),
    );
  });

  watch([() => doc.id, () => doc.whole, () => doc.isChanged, () => doc.stamp, () => view.screen], () => {
    const { id, path, stamp, whole: study, isChanged } = doc;
    const tab: Tab = { opening: id ? { id, path, stamp, study, isKept: !isChanged } : undefined, screen: view.screen };
    try {
      sessionStorage.setItem(TAB, JSON.stringify(tab));
    } catch {
      // The study is too large for the tab. The first screen offers its draft instead of an older state.
      sessionStorage.setItem(TAB, JSON.stringify({ screen: view.screen }));
    }
  });

  return { earlier, isDraftKept };
});

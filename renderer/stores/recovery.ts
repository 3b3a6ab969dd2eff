// Keeps the open study safe: as a draft with the service against a crash, and in the tab against a reload.
import { defineStore } from "pinia";
import { ref, shallowRef, watch } from "vue";
import type { Revisions } from "../../host/service/wire.js";
import { call, isLost, shell, token, type CallError } from "../service.js";
import { useDocument, type StudyToOpen } from "./document.js";
import { useJobs } from "./jobs.js";
import { useView, type Screen } from "./view.js";

/** Without a study if the first screen was shown. */
interface Tab {
  readonly opening?: StudyToOpen;
  readonly screen: Screen;
  /** The launch of the service that it was shown by. */
  readonly launch?: string;
  readonly isDraftKept?: boolean;
}

const TAB = "tab";
const NOT_KEPT = "draft";

/** Tells the service how a study stands, and gives its draft's id. One that has no changes has no draft. */
async function send({ id, seen, path, stamp, study, isKept }: StudyToOpen, writer: string): Promise<string> {
  const draft = { id: id ?? writer, writer, seen };
  if (!isKept) return call("keepDraft", { ...draft, path, stamp, study });
  await call("dropDraft", draft);
  return writer;
}

const withNext = (writer: string, seen: Revisions = {}): Revisions => ({ ...seen, [writer]: (seen[writer] ?? 0) + 1 });

export const useRecovery = defineStore("recovery", () => {
  const doc = useDocument();
  const jobs = useJobs();
  const view = useView();
  const draft = shallowRef<Pick<StudyToOpen, "id" | "seen">>({});
  const isDraftKept = ref(true);
  let last = { state: "", isKept: Promise.resolve(true) };
  let hasFailed = false;

  function opening(): StudyToOpen {
    const { path, stamp, whole: study, isChanged } = doc;
    return { ...draft.value, path, stamp, study, isKept: !isChanged };
  }

  /** Sends the study if it has changed, without waiting for earlier ones, and says whether its latest state is kept. */
  function keep(): Promise<boolean> {
    const writer = doc.id;
    const state = JSON.stringify([writer, doc.path, doc.stamp, doc.isChanged && doc.whole]);
    if (!writer) return Promise.resolve(true);
    if (state === last.state) return last.isKept;
    draft.value = { ...draft.value, seen: withNext(writer, draft.value.seen) };
    isDraftKept.value = false;
    const isKept = send(opening(), writer).then(
      (id) => {
        if (last.isKept === isKept) [draft.value, isDraftKept.value] = [{ ...draft.value, id }, true];
        hasFailed = false;
        jobs.retract(NOT_KEPT);
        return true;
      },
      (error: CallError) => {
        hasFailed = true;
        if (last.isKept === isKept) last.state = "";
        if (doc.isChanged)
          jobs.tell("warning", `Your latest change is not kept for recovery. ${error.message}`, NOT_KEPT);
        return false;
      },
    );
    last = { state, isKept };
    return isKept;
  }

  /** Opens another study, or none. The last one's draft is then free for any window to take up. */
  function turnTo(next?: StudyToOpen): void {
    void keep();
    if (doc.id) call("leaveDraft", {}).catch(() => undefined);
    doc.open(next);
    draft.value = { id: next?.id, seen: next?.seen };
    last = { state: "", isKept: Promise.resolve(true) };
  }

  /**
   * What this tab showed before it was reloaded, or what the tab that it is a copy of shows. A tab of an earlier launch
   * starts anew, as the new one may be for another patient. Changes that only the tab has become a draft first.
   */
  async function earlier(): Promise<Tab | undefined> {
    const tab = JSON.parse(sessionStorage.getItem(TAB) ?? "null") as Tab | null;
    const isCurrent = tab?.launch === token;
    if (tab?.opening && tab.isDraftKept === false && (!isCurrent || tab.opening.isKept)) {
      const writer = crypto.randomUUID();
      const sent = await jobs.attempt("Keeping earlier work", async () => {
        await send({ ...(tab.opening as StudyToOpen), seen: withNext(writer, tab.opening?.seen) }, writer);
        await call("leaveDraft", {});
      });
      if (!sent) return tab;
      sessionStorage.removeItem(TAB);
    }
    return isCurrent ? tab : undefined;
  }

  function noteInTab(): void {
    const tab: Tab = { screen: view.screen, launch: token, isDraftKept: isDraftKept.value };
    try {
      sessionStorage.setItem(TAB, JSON.stringify({ ...tab, opening: doc.id ? opening() : undefined }));
    } catch {
      // The study is too large for the tab. The first screen offers its draft instead of an older state.
      sessionStorage.setItem(TAB, JSON.stringify(tab));
    }
  }

  watch([() => doc.id, () => doc.path, () => doc.stamp, () => doc.whole, () => doc.isChanged], keep);
  watch([draft, isDraftKept, () => view.screen], noteInTab);
  // A new connection holds no draft yet.
  watch(isLost, () => {
    if (isLost.value) return;
    last.state = "";
    void keep();
  });
  // Electron would refuse to close, without a word.
  if (!shell) addEventListener("beforeunload", (event) => hasFailed && doc.isChanged && event.preventDefault());

  return { isDraftKept, keep, turnTo, earlier };
});

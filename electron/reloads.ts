import type { Dialog, WebContents } from "electron";

const MOST_RELOADS = 3;
const WITHIN_MS = 10 * 60e3;

/** A page that has crashed comes back with its study, but one that always crashes must not do so for ever. */
export function reloadAfterCrashes(page: WebContents, dialog: Dialog): void {
  let crashes: number[] = [];
  page.on("render-process-gone", (_, { reason }) => {
    if (reason === "clean-exit") return;
    crashes = [...crashes.filter((time) => Date.now() - time < WITHIN_MS), Date.now()];
    if (crashes.length <= MOST_RELOADS) return page.reload();
    dialog.showErrorBox(
      "headfield's window keeps stopping",
      `The system gives the reason "${reason}". Choose View > Reload to try once more, or start headfield again: ` +
        "its first screen offers your unsaved work.",
    );
  });
}

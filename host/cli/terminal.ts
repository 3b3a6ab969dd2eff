import type { Task } from "../../core/task.js";
import { oneLine, printable } from "../../core/words.js";

const BAR_WIDTH = 30;
const REDRAW_MS = 100;

export interface TerminalTask extends Task {
  readonly signal: AbortSignal;
  /** Writes a result to stdout, clear of the progress bar. */
  print(text: string): void;
  clearBar(): void;
}

/** Progress, notes and warnings on stderr: a bar on a terminal, and one line for each stage in a log. */
export function terminalTask(signal: AbortSignal): TerminalTask {
  const { stderr, stdout } = process;
  let shownStage = "";
  let drawnAt = -Infinity;
  let barShown = false;
  const clearBar = (): void => {
    if (barShown) stderr.write("\r\x1b[K");
    barShown = false;
  };
  const writeLine = (stream: NodeJS.WriteStream, text: string): void => {
    clearBar();
    stream.write(`${printable(text)}\n`);
  };
  return {
    signal,
    clearBar,
    print: (text) => writeLine(stdout, text),
    note: (message) => writeLine(stderr, message),
    warn: (message) => writeLine(stderr, `warning: ${message}`),
    progress(stage, fraction) {
      const isNew = stage !== shownStage;
      shownStage = stage;
      if (!stderr.isTTY) {
        if (isNew) writeLine(stderr, `${stage}…`);
      } else if (isNew || performance.now() - drawnAt > REDRAW_MS) {
        const done = Math.max(0, Math.min(1, fraction));
        const bar = "█".repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
        const line = `${bar} ${(100 * done).toFixed(0).padStart(3)} %  ${oneLine(stage)}`;
        stderr.write(`\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
        drawnAt = performance.now();
        barShown = true;
      }
    },
  };
}

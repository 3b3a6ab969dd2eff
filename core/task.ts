/** How a long stage talks to whoever started it. */
export interface Task {
  readonly signal?: AbortSignal;
  /** `fraction` runs from 0 to 1 within each stage. */
  progress(stage: string, fraction: number): void;
  /** Something unusual that may make the result wrong. */
  warn(message: string): void;
  /** Something that was decided or measured, and that the user should be able to see. */
  note(message: string): void;
}

export const quietTask: Task = { progress: () => undefined, warn: () => undefined, note: () => undefined };

/** Reports progress, lets pending events such as Ctrl-C through, and throws if the task was cancelled. */
export async function checkpoint(task: Task, stage: string, fraction: number): Promise<void> {
  task.progress(stage, fraction);
  await new Promise((resume) => setTimeout(resume, 0));
  task.signal?.throwIfAborted();
}

/** A task that passes everything on, and keeps each distinct warning. */
export function keepingWarnings(task: Task): Task & { readonly warnings: string[] } {
  const warnings: string[] = [];
  const warn = (message: string): void => {
    if (warnings.includes(message)) return;
    warnings.push(message);
    task.warn(message);
  };
  return {
    signal: task.signal,
    progress: (stage, done) => task.progress(stage, done),
    note: (text) => task.note(text),
    warn,
    warnings,
  };
}

/** What a task is told, as plain data. */
export type News = { stage: string; fraction: number } | { warning: string } | { note: string };

/** For a listener on another thread or process. Within a stage, progress is sent at most once in `everyMs`. */
export function reportingTask(report: (news: News) => void, everyMs: number, signal?: AbortSignal): Task {
  let [lastStage, lastTime] = ["", 0];
  return {
    signal,
    warn: (warning) => report({ warning }),
    note: (note) => report({ note }),
    progress(stage, fraction) {
      if (stage === lastStage && performance.now() - lastTime < everyMs) return;
      [lastStage, lastTime] = [stage, performance.now()];
      report({ stage, fraction });
    },
  };
}

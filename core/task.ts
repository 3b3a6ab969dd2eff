import { advise, type Advice, type Remedy } from "./advice.js";

/** What a window needs to know of a warning or a note, beyond its text. */
export interface Detail {
  /** The whole message in parts, if it names settings. */
  readonly advice?: Advice;
  /** What alone it bears on: the sources' places, or the finding of one label. */
  readonly about?: "sources" | { readonly label: string };
}

/** How a long stage talks to whoever started it. */
export interface Task {
  readonly signal?: AbortSignal;
  /** `fraction` runs from 0 to 1 within each stage. */
  progress(stage: string, fraction: number): void;
  /** Something unusual that may make the result wrong. */
  warn(message: string, detail?: Detail): void;
  /** Something that was decided or measured, and that the user should be able to see. */
  note(message: string, detail?: Detail): void;
}

export const quietTask: Task = { progress: () => undefined, warn: () => undefined, note: () => undefined };

function withRemedy(cause: string, remedy: Remedy): [message: string, detail: Detail] {
  const { remedy: message, advice } = advise`${cause} ${remedy}`;
  return [message, { advice }];
}

export function warnWith(task: Task, cause: string, remedy: Remedy): void {
  task.warn(...withRemedy(cause, remedy));
}

export function noteWith(task: Task, fact: string, remedy: Remedy): void {
  task.note(...withRemedy(fact, remedy));
}

/** Says what its warnings bear on, unless they do themselves. */
export function taskAbout(about: Detail["about"], task: Task): Task {
  return { ...task, warn: (message, detail) => task.warn(message, { about, ...detail }) };
}

/** Reports progress, lets pending events such as Ctrl-C through, and throws if the task was cancelled. */
export async function checkpoint(task: Task, stage: string, fraction: number): Promise<void> {
  task.progress(stage, fraction);
  await new Promise((resume) => setTimeout(resume, 0));
  task.signal?.throwIfAborted();
}

/** A task that passes everything on, and keeps each distinct warning. */
export function keepingWarnings(task: Task): Task & { readonly warnings: string[] } {
  const warnings: string[] = [];
  const warn: Task["warn"] = (message, detail) => {
    if (warnings.includes(message)) return;
    warnings.push(message);
    task.warn(message, detail);
  };
  return {
    signal: task.signal,
    progress: (stage, done) => task.progress(stage, done),
    note: (text, detail) => task.note(text, detail),
    warn,
    warnings,
  };
}

/** What a task is told, as plain data. */
export type News = { stage: string; fraction: number } | (Detail & ({ warning: string } | { note: string }));

/** For a listener on another thread or process. Within a stage, progress is sent at most once in `everyMs`. */
export function reportingTask(report: (news: News) => void, everyMs: number, signal?: AbortSignal): Task {
  let [lastStage, lastTime] = ["", 0];
  return {
    signal,
    warn: (warning, detail) => report({ warning, ...detail }),
    note: (note, detail) => report({ note, ...detail }),
    progress(stage, fraction) {
      if (stage === lastStage && performance.now() - lastTime < everyMs) return;
      [lastStage, lastTime] = [stage, performance.now()];
      report({ stage, fraction });
    },
  };
}

// Work that is under way, and what the user is told of it.
import { defineStore } from "pinia";
import { reactive, ref } from "vue";
import { CANCELLED, type Failure, type Stamps } from "../../host/service/wire.js";
import { CallError, type CallOptions } from "../service.js";
import { describeProblem, withShortPaths } from "../words.js";

interface Job {
  readonly id: number;
  readonly title: string;
  stage: string;
  fraction: number;
  cancel(): void;
}

/** What a job said on its way, and the files that it read. */
export interface Heard {
  readonly warnings: string[];
  readonly notes: string[];
  readonly read?: Stamps;
}

type Ending<Value> = Heard & ({ value: Value } | { failure: Failure });
export type Work<Value> = (options: CallOptions) => Promise<Value>;

const SHOWN_MS = 7000;
const MOST_MESSAGES = 3;

export const useJobs = defineStore("jobs", () => {
  const running = ref<Job[]>([]);
  const messages = ref<{ id: number; kind: "error" | "warning"; text: string }[]>([]);
  const news = ref("");
  let fading = 0;
  let count = 0;

  function dismiss(id: number): void {
    messages.value = messages.value.filter((message) => message.id !== id);
  }

  /** These stay until they are dismissed. */
  function tell(kind: "error" | "warning", text: string): void {
    messages.value = [...messages.value.filter((message) => message.text !== text), { id: ++count, kind, text }].slice(
      -MOST_MESSAGES,
    );
  }

  /** For a few seconds, in the status bar. */
  function announce(text: string): void {
    news.value = text;
    clearTimeout(fading);
    fading = window.setTimeout(() => (news.value = ""), SHOWN_MS);
  }

  /** Shows the work's progress, with a way to cancel it. */
  async function follow<Value>(title: string, work: Work<Value>, stop = new AbortController()): Promise<Ending<Value>> {
    const job = reactive<Job>({ id: ++count, title, stage: "", fraction: 0, cancel: () => stop.abort() });
    const [warnings, notes] = [new Set<string>(), new Set<string>()];
    let read: Stamps | undefined;
    const said = (): Heard => ({ warnings: [...warnings], notes: [...notes], read });
    running.value.push(job);
    try {
      const value = await work({
        signal: stop.signal,
        hear(news) {
          if ("stage" in news) [job.stage, job.fraction] = [news.stage, news.fraction];
          else if ("warning" in news) warnings.add(withShortPaths(news.warning));
          else if ("note" in news) notes.add(withShortPaths(news.note));
          else read = news.read;
        },
      });
      return { value, ...said() };
    } catch (error) {
      if (!(error instanceof CallError)) throw error;
      return { failure: stop.signal.aborted ? CANCELLED : error.failure, ...said() };
    } finally {
      running.value = running.value.filter(({ id }) => id !== job.id);
    }
  }

  /** The same, with any failure told to the user. It gives nothing then. */
  async function attempt<Value>(
    title: string,
    work: Work<Value>,
  ): Promise<{ value: Value; warnings: string[] } | undefined> {
    const ending = await follow(title, work);
    if ("value" in ending) return ending;
    if (ending.failure.kind === "cancelled") announce(`${title} was cancelled.`);
    else tell("error", ending.failure.problems.map(describeProblem).join("\n"));
    return undefined;
  }

  return { running, messages, news, dismiss, tell, announce, follow, attempt };
});

// Work that is under way, and what the user is told of it.
import { defineStore } from "pinia";
import { reactive, ref, watch } from "vue";
import { CANCELLED, type Failure, type Stamps } from "../../host/service/wire.js";
import { CallError, type CallOptions } from "../service.js";
import { describeProblems, messageOf, type Message } from "../words.js";
import { useDocument } from "./document.js";
import { useView } from "./view.js";

interface Job {
  readonly id: number;
  readonly title: string;
  stage: string;
  fraction: number;
  cancel(): void;
}

/** What a job said on its way, and the files that it read. */
export interface Heard {
  readonly warnings: Message[];
  readonly notes: Message[];
  readonly read?: Stamps;
}

type Ending<Value> = Heard & ({ value: Value } | { failure: Failure });
export type Work<Value> = (options: CallOptions) => Promise<Value>;

/** Across the top of the window. */
interface Banner extends Message {
  readonly id: number;
  readonly kind: "error" | "warning";
  /** One with a cause stays until that is retracted. Any other goes with the user's next edit or attempt. */
  readonly cause?: string;
}

const SHOWN_MS = 7000;
const MOST_MESSAGES = 3;

/** Notes that offer other choices, such as a folder's other series. */
export const withChoices = (notes: readonly Message[]): Message[] =>
  notes.filter(({ actions }) => actions?.some(({ choices }) => choices));

export const useJobs = defineStore("jobs", () => {
  const doc = useDocument();
  const view = useView();
  const running = ref<Job[]>([]);
  const messages = ref<Banner[]>([]);
  const news = ref("");
  let fading = 0;
  let count = 0;

  function dismiss(id: number): void {
    messages.value = messages.value.filter((message) => message.id !== id);
  }

  /** Without a cause, those that have none. */
  function retract(cause?: string): void {
    messages.value = messages.value.filter((message) => message.cause !== cause);
  }

  function tell(kind: Banner["kind"], said: string | Message, cause?: string): void {
    const message = typeof said === "string" ? { text: said } : said;
    const others = messages.value.filter(({ text }) => text !== message.text);
    messages.value = [...others, { ...message, id: ++count, kind, cause }].slice(-MOST_MESSAGES);
    if (kind === "error") news.value = "";
  }

  watch(
    () => doc.study,
    () => retract(),
    { flush: "sync" },
  );
  // An attempt's error would seem to be about the next screen's result.
  watch(
    () => view.screen,
    () => (messages.value = messages.value.filter(({ kind, cause }) => kind !== "error" || cause)),
    { flush: "sync" },
  );
  watch(
    () => doc.whole,
    () => (news.value = ""),
    { flush: "sync" },
  );

  /** For a few seconds, in the status bar. */
  function announce(text: string): void {
    news.value = text;
    clearTimeout(fading);
    fading = window.setTimeout(() => (news.value = ""), SHOWN_MS);
  }

  /** Shows the work's progress, with a way to cancel it. */
  async function follow<Value>(title: string, work: Work<Value>, stop = new AbortController()): Promise<Ending<Value>> {
    const job = reactive<Job>({ id: ++count, title, stage: "", fraction: 0, cancel: () => stop.abort() });
    const [warnings, notes] = [new Map<string, Message>(), new Map<string, Message>()];
    let read: Stamps | undefined;
    const said = (): Heard => ({ warnings: [...warnings.values()], notes: [...notes.values()], read });
    running.value.push(job);
    try {
      const value = await work({
        signal: stop.signal,
        hear(news) {
          if ("stage" in news) [job.stage, job.fraction] = [news.stage, news.fraction];
          else if ("warning" in news) warnings.set(news.warning, messageOf(news.warning, news));
          else if ("note" in news) notes.set(news.note, messageOf(news.note, news));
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
  async function attempt<Value>(title: string, work: Work<Value>): Promise<(Heard & { value: Value }) | undefined> {
    retract();
    news.value = "";
    const ending = await follow(title, work);
    if ("value" in ending) return ending;
    const { text, actions = [] } = describeProblems(ending.failure.problems);
    const others = withChoices(ending.notes).flatMap((note) => note.actions ?? []);
    if (ending.failure.kind === "cancelled") announce(`${title} was cancelled.`);
    else tell("error", { text, actions: [...actions, ...others] });
    return undefined;
  }

  return { running, messages, news, dismiss, retract, tell, announce, follow, attempt };
});

import { onScopeDispose, shallowRef, watch, type ShallowRef } from "vue";
import type { Answer, Argument, Call } from "../../host/service/calls.js";
import { call, CallError, isLost } from "../service.js";
import { describeProblems } from "../words.js";
import { useJobs } from "./jobs.js";

/**
 * The answer to a question that changes faster than it can be answered, as in paging or playback. One call is under
 * way at a time, and the next asks only the newest question. The last answer stays until then.
 */
export function useLatest<Name extends Call>(
  name: Name,
  question: () => Argument<Name> | undefined,
  answerTo = (asked: Argument<Name>): Promise<Answer<Name>> => call(name, asked),
): { answer: ShallowRef<Answer<Name> | undefined>; isBusy: ShallowRef<boolean> } {
  const jobs = useJobs();
  const answer = shallowRef<Answer<Name>>();
  const isBusy = shallowRef(false);
  let next: Argument<Name> | undefined;
  let isGone = false;
  onScopeDispose(() => {
    isGone = true;
    jobs.retract(name);
  });

  async function ask(): Promise<void> {
    isBusy.value = true;
    while (next && !isGone) {
      const asked = next;
      next = undefined;
      try {
        answer.value = await answerTo(asked);
        jobs.retract(name);
      } catch (error) {
        if (!(error instanceof CallError)) throw error;
        answer.value = undefined;
        if (!isGone && !isLost.value) jobs.tell("error", describeProblems(error.failure.problems), name);
      }
    }
    isBusy.value = false;
  }

  function take(asked: Argument<Name> | undefined): void {
    next = asked;
    if (!isBusy.value) void ask();
  }

  watch(question, take, { immediate: true });
  return { answer, isBusy };
}

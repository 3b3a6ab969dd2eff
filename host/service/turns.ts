/** Gives a queue: each step that is handed to it starts when those before it have ended, however they ended. */
export function takingTurns(): <Value>(step: () => Promise<Value>) => Promise<Value> {
  let last: Promise<unknown> = Promise.resolve();
  return (step) => {
    const result = last.then(step);
    last = result.catch(() => undefined);
    return result;
  };
}

// V8 gives its garbage collector only under a flag. Flags belong to the whole process, which may be a library's caller,
// so it is not left set: the collector goes on working without it.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { MAX_THREADS } from "../../core/parallel/team.js";

const exposed = (): (() => void) | undefined => runInNewContext("globalThis.gc") as (() => void) | undefined;

export function obtainCollector(): () => void {
  // If the caller has set the flag, it must stay so.
  let collect = exposed();
  // Another thread may clear the flag meanwhile. Each does so only once, when it has succeeded.
  for (let tries = 0; !collect && tries <= MAX_THREADS; tries++) {
    setFlagsFromString("--expose-gc");
    collect = exposed();
    if (collect) setFlagsFromString("--no-expose-gc");
  }
  if (!collect) throw new Error("V8 does not give its garbage collector.");
  return collect;
}

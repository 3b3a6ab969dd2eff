import type { Files } from "../../../core/formats/files.js";
import type { Task } from "../../../core/task.js";
import { trackedFiles } from "../../files.js";
import { stampOf } from "../stamp.js";

/** A task that also notes the files that its work depends on. */
export interface TrackedTask extends Task {
  readonly files: Files;
  /** The files that were read. */
  readonly inputs: Set<string>;
  /** Of those, and of side files that were only looked for. Each is taken before the first look, so no change is missed. */
  readonly stamps: Map<string, string>;
}

export function trackedTask(task: Task): TrackedTask {
  const tracked = trackedFiles();
  const stamps = new Map<string, string>();
  const stamping =
    <Value>(look: (path: string) => Promise<Value>) =>
    async (path: string): Promise<Value> => {
      if (!stamps.has(path)) stamps.set(path, await stampOf(path));
      return look(path);
    };
  const files = {
    ...tracked,
    read: stamping(tracked.read),
    open: stamping(tracked.open),
    kind: stamping(tracked.kind),
  };
  return { ...task, files, inputs: tracked.inputs as Set<string>, stamps };
}

// All that one thread owns. Numerical code takes it as its first argument, and keeps no state anywhere else.
import { instantiateKernels, Scratch, type Kernels } from "../../native-wasm/kernels.js";
import { allocatedBytes } from "./shared-memory.js";
import type { Team } from "./team.js";

/** A function that one thread may ask another to run. Code cannot be sent, so it goes by its name in a table. */
export type Routine = (thread: Thread, ...args: never[]) => unknown;
export type Routines = Readonly<Record<string, Routine>>;

export interface Thread {
  readonly kernels: Kernels;
  readonly scratch: Scratch;
  /** The same on every thread of a team. */
  readonly routines: Routines;
  /** The threads that it leads. Without any, as inside a loop, it runs its loops by itself. */
  readonly team?: Team;
  /** Frees the shared buffers that are no longer used, if at least so many bytes of them were made since it last did. */
  collectGarbage(leastBytes?: number): void;
}

/** `collect` runs the garbage collector, which by itself does not feel the weight of shared buffers. */
export function makeThread(
  module: WebAssembly.Module,
  routines: Routines,
  { team, collect }: { team?: Team; collect?: () => void } = {},
): Thread {
  const scratch = new Scratch();
  let collectedAt = allocatedBytes();
  const collectGarbage = (leastBytes = 0): void => {
    if (allocatedBytes() - collectedAt < leastBytes) return;
    collectedAt = allocatedBytes();
    collect?.();
  };
  return { kernels: instantiateKernels(module, scratch), scratch, routines, team, collectGarbage };
}

export function nameOf({ routines }: Thread, routine: Routine): string {
  for (const name in routines) if (routines[name] === routine) return name;
  throw new Error(`${routine.name} is not among this thread's routines.`);
}

export function routineNamed<Found extends Routine>({ routines }: Thread, name: string): Found {
  if (!(name in routines)) throw new Error(`${name} is not among this thread's routines.`);
  return routines[name] as Found;
}

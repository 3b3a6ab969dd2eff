import { InputError } from "../../core/errors.js";
import type { TerminalTask } from "./terminal.js";

export const EXIT = { success: 0, ourFault: 1, badInput: 2, interrupted: 130 };

/** Says why the command ends, and gives its exit status. */
export function reportFailure(error: unknown, task: TerminalTask): number {
  if (task.signal.aborted) {
    task.note("Stopped. Nothing half-written was left behind.");
    return EXIT.interrupted;
  }
  if (error instanceof InputError) {
    task.note(`error: ${error.message}`);
    return EXIT.badInput;
  }
  task.note(`headfield failed through a fault of its own:\n${(error as Error).stack ?? String(error)}`);
  return EXIT.ourFault;
}

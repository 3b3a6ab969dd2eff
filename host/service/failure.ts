import { InputError, keep, type Problem } from "../../core/errors.js";
import { printable } from "../../core/words.js";
import { fault, type Failure } from "./wire.js";

/** What the user is told of an error. The stack of a fault of ours goes to the terminal. */
export function failureOf(error: unknown): Failure {
  if (error instanceof InputError) {
    const problems: Problem[] = [];
    keep(problems, error);
    return { kind: "input", problems };
  }
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  console.error(printable(stack ?? message));
  return fault(
    `headfield failed through a fault of its own: ${message}`,
    "Your study is unchanged. Please report this.",
  );
}

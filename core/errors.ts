import type { Advice } from "./advice.js";

export interface Problem {
  /** The file at fault, or the option when no file is. */
  readonly file: string;
  /** What is wrong and where, in the reader's units. A whole sentence. */
  readonly cause: string;
  /** What to do about it. A whole sentence. */
  readonly remedy: string;
  /** The remedy in parts, if it names settings, for a window to offer them as controls. */
  readonly advice?: Advice;
  /** Where in the head, in metres, when the problem has a place that a viewer could show. */
  readonly position?: readonly [number, number, number];
}

/** Input that the user can correct. The command line exits with status 2 and shows no stack trace. */
export class InputError extends Error {
  override name = "InputError";

  constructor(readonly problem: Problem) {
    super(`${problem.file}: ${problem.cause} ${problem.remedy}`);
  }
}

/** Several faults found in one pass. The message has a line for each. */
class InputErrors extends InputError {
  constructor(readonly problems: readonly Problem[]) {
    super(problems[0]);
    this.message = problems.map((problem) => new InputError(problem).message).join("\n");
  }
}

/** The error for one or more problems. */
export function refusal(problems: readonly Problem[]): InputError {
  return new InputErrors(problems);
}

/** Throws an `InputError` if there is any problem. */
export function refuse(problems: readonly Problem[]): void {
  if (problems.length > 0) throw refusal(problems);
}

/** Runs one step of a check. If it refuses its input, the reasons go to `problems`, so that other steps can go on. */
export function attempt<T>(problems: Problem[], step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    return keep(problems, error);
  }
}

/** Adds the reasons for a refusal to `problems`. Any other error is thrown again. */
export function keep(problems: Problem[], error: unknown): undefined {
  if (!(error instanceof InputError)) throw error;
  problems.push(...(error instanceof InputErrors ? error.problems : [error.problem]));
}

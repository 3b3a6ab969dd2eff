export interface Problem {
  /** The file at fault, or the option when no file is. */
  readonly file: string;
  /** What is wrong and where, in the reader's units. A whole sentence. */
  readonly cause: string;
  /** What to do about it. A whole sentence. */
  readonly remedy: string;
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

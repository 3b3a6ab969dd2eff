import { InputError, type Problem } from "../errors.js";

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

/** "2,500". Starting up `Intl` for this would cost more than most checks do. */
export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 source", "2,500 sources". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${withCommas(count)} ${count === 1 ? one : many}`;
}

/** "a, b and c", or "a, b, c and 7 more". */
export function listed(items: readonly string[], most = 5): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}

import type { Outcome } from "../../core/cohort/summary.js";
import type { Task } from "../../core/task.js";
import type { Job } from "./record.js";

export interface Execution {
  readonly jobs: readonly Job[];
  /** A program and its arguments. Given the index of a job as one more, it runs that job. */
  readonly command: readonly [string, ...string[]];
  /** The batch's folder. */
  readonly out: string;
  /** The most jobs that may run at once. */
  readonly limit?: number;
  /** To be called once for each job that has ended. `how` explains a job that left no record. */
  ended(index: number, how: Outcome): Promise<void>;
}

/** Returns when every job has ended. If the task is cancelled, it stops the jobs and then throws. */
export type Executor = (execution: Execution, task: Task) => Promise<void>;

import type { Progress } from "../parallel/team.js";
import type { Task } from "../task.js";

const LABELS = {
  discretization: "Setting up the equations",
  integrals: "Integrating near pairs",
  assembly: "Assembling the matrix",
  factorization: "Factorising",
  preconditioner: "Building the preconditioner",
  solve: "Solving for the electrodes",
  sources: "Evaluating the sources",
  cache: "Using the cache",
};

/** Names, reports and times the stages of a run. A stage inside another takes its time out of the outer one's. */
export class Stages {
  readonly seconds: Record<string, number> = {};
  private accounted = 0;

  constructor(readonly task: Task) {}

  run<T>(stage: keyof typeof LABELS, work: (progress: Progress) => T): T {
    const progress = (fraction: number): void => this.task.progress(LABELS[stage], fraction);
    const [start, accountedBefore] = [performance.now(), this.accounted];
    if (stage !== "cache") progress(0);
    const result = work(progress);
    const own = (performance.now() - start) / 1000 - (this.accounted - accountedBefore);
    this.accounted += own;
    this.seconds[stage] = (this.seconds[stage] ?? 0) + own;
    return result;
  }
}

// A worker process that takes calls in turn. It is started when needed, and again after it has died.
import { fork, type ChildProcess } from "node:child_process";
import { packagePath } from "../package.js";
import { takingTurns } from "./turns.js";
import { CANCELLED, fault, isProgress, type Outcome, type Progress, type Reply, type Request } from "./wire.js";

export interface PendingCall {
  readonly name: string;
  readonly argument: unknown;
  readonly signal: AbortSignal;
  report(progress: Progress): void;
}

/** A worker that has not stopped this long after a cancellation is killed. */
const GRACE_MS = 1500;

function lost(how: string): Outcome {
  return {
    failure: fault(
      `The computation was stopped from outside (${how}), as happens when memory runs out.`,
      "Your study is unchanged. Try again.",
    ),
  };
}

export class Lane {
  private worker?: ChildProcess;
  private readonly inTurn = takingTurns();
  private count = 0;

  constructor(private readonly name: string) {}

  run(call: PendingCall): Promise<Outcome> {
    return this.inTurn(async () => (call.signal.aborted ? { failure: CANCELLED } : this.send(call)));
  }

  close(): void {
    this.worker?.kill("SIGKILL");
  }

  private start(): ChildProcess {
    // The lane's name is only for whoever lists the processes.
    const worker = fork(packagePath("dist", "app-worker.js"), [this.name], {
      serialization: "advanced",
      execArgv: [],
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    const forget = (): void => void (this.worker === worker && (this.worker = undefined));
    return worker.on("exit", forget).on("error", forget);
  }

  private send({ name, argument, signal, report }: PendingCall): Promise<Outcome> {
    const worker = (this.worker ??= this.start());
    const id = ++this.count;
    return new Promise((resolve) => {
      let killing: NodeJS.Timeout | undefined;
      const finish = (outcome: Outcome): void => {
        clearTimeout(killing);
        signal.removeEventListener("abort", cancel);
        worker.off("message", hear).off("exit", ended).off("error", failed);
        resolve(signal.aborted ? { failure: CANCELLED } : outcome);
      };
      const hear = (reply: Reply): void => (isProgress(reply) ? report(reply) : finish(reply));
      const ended = (status: number | null, cause: string | null): void => finish(lost(cause ?? `status ${status}`));
      const failed = (error: Error): void => finish(lost(error.message));
      const cancel = (): void => {
        worker.send({ id, cancel: true } satisfies Request);
        killing = setTimeout(() => worker.kill("SIGKILL"), GRACE_MS);
      };
      worker.on("message", hear).on("exit", ended).on("error", failed);
      signal.addEventListener("abort", cancel);
      worker.send({ id, name, argument } satisfies Request);
    });
  }
}

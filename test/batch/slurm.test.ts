// Several clusters, recent versions and a slow disk, played by scripts that stand in for Slurm's programs.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import type { Outcome } from "../../core/cohort/summary.js";
import { readRecord, writeRecord, type Job } from "../../host/batch/record.js";
import { withoutOverridden } from "../../host/batch/slurm-options.js";
import { awaitEarlierJobs, slurmExecutor } from "../../host/batch/slurm.js";
import { runPlannedJob } from "../../host/batch/work.js";
import { listeningTask, scratchFolder } from "../support/run.js";

function standIn({ answer = "7", queue = "", env = {} as Record<string, string> } = {}) {
  const out = scratchFolder();
  for (const [program, said] of Object.entries({ sbatch: answer, squeue: queue, scancel: "" })) {
    writeFileSync(join(out, `${program}.calls`), "");
    writeFileSync(join(out, program), `#!/bin/sh\necho "$@" >>"$0.calls"\necho "${said}"\n`, { mode: 0o755 });
  }
  for (const [name, value] of Object.entries({ ...env, PATH: out })) vi.stubEnv(name, value);
  onTestFinished(() => void (vi.unstubAllEnvs(), vi.useRealTimers()));
  mkdirSync(join(out, "slurm"));
  const job = { folder: join(out, "a"), threads: 1, bytes: 1e9, seconds: 60, inputs: {}, request: {} } as Job;
  const calls = (program: string) =>
    readFileSync(join(out, `${program}.calls`), "utf8")
      .split("\n")
      .slice(0, -1);
  const asked = (times: number) =>
    vi.waitFor(() => expect(calls("squeue").length).toBeGreaterThanOrEqual(times), { timeout: 60_000 });
  const run = async (extra: string[] = [], signal?: AbortSignal) => {
    let outcome: Outcome | undefined;
    const ended = async (_: number, how: Outcome) => void (outcome = (await readRecord(job.folder)) ?? how);
    await slurmExecutor(extra)({ jobs: [job], command: ["headfield"], out, ended }, listeningTask(signal));
    return outcome;
  };
  return { out, job, calls, asked, run };
}

test.each([
  [["--clusters=far,near"], {}, "7;far", "far,near"],
  [["--cluster=far", "--cluster-constraint=x"], {}, "7", "far"],
  [[], { SBATCH_CLUSTERS: "far" }, "7", "far"],
  [[], {}, "7;far", "far"],
])(
  "jobs sent with %j %j and answered with %s are watched and cancelled there",
  async (extra, env, answer, clusters) => {
    const { calls, asked, run } = standIn({ answer, env, queue: "CLUSTER: far\n7_0" });
    const interruption = new AbortController();
    const running = expect(run(extra, interruption.signal)).rejects.toMatchObject({ name: "AbortError" });
    await asked(1);
    interruption.abort();
    await running;
    for (const program of ["squeue", "scancel"])
      expect(calls(program)[0].split(" ")).toContain(`--clusters=${clusters}`);
  },
);

test("a cluster's heading is no job of an earlier run", async () => {
  const { out, calls } = standIn({ queue: "CLUSTER: 2nd" });
  await awaitEarlierJobs(out, ["--clusters=2nd"], listeningTask());
  expect(calls("squeue")).toEqual([expect.stringContaining("--clusters=2nd")]);
});

test.each([
  [["--mem-per-cpu=2G"], {}, "--mem=1M"],
  [["--mem-per-g=2G", "--time-min=1"], {}, "--mem=1M"],
  [["--cpus-per-gpu=2", "--mem-bind=local"], {}, "--cpus-per-task=1"],
  [[], { SBATCH_MEM_PER_NODE: "2G" }, "--mem=1M"],
  [[], { SBATCH_TIMELIMIT: "9", SBATCH_MEM_PER_CPU: "" }, "--time=1"],
])("the user's %j %j take the place of %s alone", (given, env, dropped) => {
  const needs = ["--cpus-per-task=1", "--mem=1M", "--time=1"];
  expect(withoutOverridden(needs, given, env)).toEqual(needs.filter((need) => need !== dropped));
});

test.each([
  "slurmstepd-n1: error: *** JOB 7 ON n1 CANCELLED AT 2024-01-02T03:04:05 DUE TO TIME LIMIT ***",
  "[2026-01-02T03:04:05.678] error: *** JOB 7 ON n1 CANCELLED AT 2026-01-02T03:04:05 DUE TO TIME LIMIT ***",
  "[2026-01-02T03:04:05.678] error: Detected 1 oom_kill event in StepId=7.batch.",
])("the reason is read from %s", async (line) => {
  const { out, run } = standIn();
  writeFileSync(join(out, "slurm", "7_0.log"), `${line}\nStopped.\nIt ended with status 130.\n`);
  expect(await run()).toEqual({ state: "stopped", message: `Slurm's job 7_0 ended before its work did. ${line}` });
});

test("a record that shows only after its job has left the queue is waited for", async () => {
  const { job, asked, run } = standIn();
  const running = run();
  await asked(2);
  await writeRecord(job, { state: "done" });
  expect(await running).toMatchObject({ state: "done" });
});

test("but not for ever", async () => {
  const { asked, run } = standIn();
  const running = run();
  await asked(2);
  vi.setSystemTime(Date.now() + 100_000);
  expect(await running).toMatchObject({ state: "stopped" });
});

test("a job waits for its plan to show", async () => {
  const { out, job } = standIn({ env: { HEADFIELD_MEMORY_GB: "1" } });
  const running = runPlannedJob(join(out, "plan.json"), 0, new AbortController().signal);
  await new Promise((resume) => setTimeout(resume, 100));
  mkdirSync(job.folder);
  writeFileSync(join(out, "plan.json"), JSON.stringify([{ ...job, request: { study: join(out, "absent.json") } }]));
  expect(await running).toMatchObject({ state: "refused", message: expect.stringContaining("absent.json") });
});

import {
  appendFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { readNpy } from "../../core/formats/binary/npy.js";
import { maximum } from "../../core/math/statistics.js";
import { quietTask } from "../../core/task.js";
import { solveStudy } from "../../host/leadfield.js";
import { encodeEdf } from "../../testbed/edf.js";
import { sphereGain, writeSphereStudy } from "../../testbed/heads.js";
import { relativeErrors } from "../../testbed/relative-errors.js";
import { ELECTRODES, SOURCES, withSkull } from "../compare/support.js";
import { noSlurm } from "../support/needs.js";
import { scratchFolder, startHeadfield } from "../support/run.js";
import { run, startCluster } from "./slurm-cluster.js";

/** Text that a shell, Slurm or a spreadsheet would act on. */
const AWKWARD = "=a b'; touch $(echo made) `x` %j";
const SKULLS = [0.004, 0.008, 0.012, 0.016, 0.02, 0.03];
const SUBJECTS = ["one", AWKWARD, "broken", "killed", "../up", "six"];

function writeCohort(subjects = SUBJECTS) {
  const folder = scratchFolder();
  const rows = subjects.map((subject, k) => {
    writeSphereStudy(
      join(folder, `${AWKWARD} ${k}`),
      withSkull(SKULLS[k]),
      subject === "killed" ? 2 : 1,
      ELECTRODES,
      SOURCES,
    );
    return `${subject}\t${AWKWARD} ${k}/study.json\n`;
  });
  writeFileSync(join(folder, "cohort.tsv"), `subject\tstudy\n${rows.join("")}`);
  return {
    folder,
    cohort: join(folder, "cohort.tsv"),
    out: join(folder, `out ${AWKWARD}`),
    input: (k: number, name: string) => join(folder, `${AWKWARD} ${k}`, name),
  };
}

const summary = (out: string) =>
  Papa.parse<Record<string, string>>(readFileSync(join(out, "summary.tsv"), "utf8").trim(), {
    header: true,
    delimiter: "\t",
  }).data;
const states = (out: string) => summary(out).map(({ status }) => status);
const logOf = (out: string, subject: string) => readFileSync(join(out, "subjects", subject, "log.txt"), "utf8");
const eventually = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 250_000, interval: 20 });
const processOf = (out: string, subject: string) =>
  eventually(() => Number(/as process (\d+)/.exec(logOf(out, subject))![1]));

async function finishesAndResumes(flags: string[], env: Record<string, string> = {}) {
  const { folder, cohort, out, input } = writeCohort();
  const skull = readFileSync(input(2, "skull.off"));
  truncateSync(input(2, "skull.off"), 2000);
  const batch = () => startHeadfield(["batch", cohort, "--out", out, "--no-cache", ...flags], env).finished;
  const leadfields = () => summary(out).map((row) => join(out, row.folder, "leadfield.npy"));
  const written = () => leadfields().map((path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs);

  const running = batch();
  const early = running.then(({ stderr }) => Promise.reject(new Error(`It ended before the job began:\n${stderr}`)));
  process.kill(await Promise.race([processOf(out, "killed"), early]), "SIGKILL");
  const first = await running;
  expect(states(out), first.stderr).toEqual(["done", "done", "refused", "stopped", "done", "done"]);
  expect(first.status).toBe(1);
  expect(summary(out)[2].message).toContain("skull.off");
  expect(summary(out)[1].subject).toBe(`'${AWKWARD}`);
  const before = written();
  expect(before.map(Boolean)).toEqual([true, true, false, false, true, true]);

  writeFileSync(input(2, "skull.off"), skull);
  expect((await batch()).status).toBe(0);
  expect(written().map((time, k) => time === before[k])).toEqual([true, true, false, false, true, true]);
  expect(leadfields().map((path) => JSON.parse(readFileSync(`${path}.json`, "utf8")).conductivities.skull)).toEqual(
    SKULLS,
  );
  const alone = await solveStudy(input(2, "study.json"), { threads: 1, cache: false }, quietTask);
  const { values } = readNpy(readFileSync(leadfields()[2]), "leadfield.npy");
  expect(maximum(relativeErrors(values, alone.leadfield.gain, 24))).toBeLessThan(1e-5);
  expect(readdirSync(folder, { recursive: true }).filter((name) => /(^|\/)(made|up)$/.test(String(name)))).toEqual([]);
  return first;
}

describe("a local batch", () => {
  test("of six, one broken and one killed, finishes and resumes", async () => void (await finishesAndResumes([])));

  test("does again only what has a changed input, a damaged output or other settings", async () => {
    const { cohort, out, input } = writeCohort(["a", "b", "c"]);
    const redone = async (...flags: string[]) => {
      const { stderr } = await startHeadfield(["batch", cohort, "--out", out, ...flags]).finished;
      return [...stderr.matchAll(/^(\w): done/gm)].map((match) => match[1]).sort();
    };
    expect(await redone()).toEqual(["a", "b", "c"]);
    appendFileSync(input(0, "sources.tsv"), "1\t2\t3\n");
    truncateSync(join(out, "subjects", "c", "leadfield.npy"), 100);
    expect(await redone("--threads", "1")).toEqual(["a", "c"]);
    expect(summary(out).map(({ sources }) => sources)).toEqual(["25", "24", "24"]);
    writeFileSync(cohort, readFileSync(cohort, "utf8").split("\n").slice(0, 2).join("\n"));
    expect(await redone("--solver", "hodlr")).toEqual(["a"]);
  });

  test("keeps a second out of its folder, and takes its jobs with it when it is killed", async () => {
    const { cohort, out } = writeCohort(["killed"]);
    const args = ["batch", cohort, "--out", out, "--no-cache"];
    const first = startHeadfield(args);
    const job = await processOf(out, "killed");
    process.kill(job, "SIGSTOP");
    const second = await startHeadfield(args).finished.finally(() => first.child.kill("SIGKILL"));
    await first.finished;
    process.kill(job, "SIGCONT");
    expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining("Another batch is at work") });
    await eventually(() => expect(logOf(out, "killed")).toContain("Stopped."));
    expect(existsSync(join(out, "subjects", "killed", "status.json"))).toBe(false);
    writeFileSync(cohort, "study\nmissing.json\n");
    expect(await startHeadfield(args).finished).toMatchObject({
      status: 2,
      stdout: expect.stringContaining("no such file"),
    });
  });

  test("localises the subjects that have recordings, and again when one gets a side file", async () => {
    const { folder, cohort, out } = writeCohort(["a"]);
    const gain = sphereGain(withSkull(SKULLS[0]), ELECTRODES, SOURCES);
    const signals = Array.from({ length: 32 }, (_, e) => ({
      label: `E${e + 1}`,
      rateHz: 200,
      samples: Float64Array.from(
        { length: 200 },
        (_, i) => 1e-6 * gain[72 * e + 3 * 18] * Math.exp(-(((i - 100) / 5) ** 2)),
      ),
    }));
    writeFileSync(join(folder, "a.edf"), encodeEdf({ signals }));
    writeFileSync(
      cohort,
      `subject\tstudy\trecording\ttime\n${[0.5, 99].map((time) => `a\t${AWKWARD} 0/study.json\ta.edf\t${time}\n`).join("")}`,
    );
    const { status, stderr } = await startHeadfield(["batch", cohort, "--out", out]).finished;
    expect([status, states(out)], stderr).toEqual([2, ["done", "refused"]]);
    const { x_mm, y_mm, z_mm } = summary(out)[0];
    [x_mm, y_mm, z_mm].forEach((mm, axis) => expect(Number(mm)).toBeCloseTo(1000 * SOURCES[3 * 18 + axis], 0));

    const bids = join(folder, "bids");
    cpSync(join(folder, "a.edf"), join(bids, "sub-01", "eeg", "sub-01_task-a_eeg.edf"));
    const study = writeSphereStudy(join(folder, "all"), withSkull(SKULLS[0]), 1, ELECTRODES, SOURCES, {
      analysis: { time: 0.5 },
    });
    const again = () => startHeadfield(["batch", bids, "--study", study, "--out", out]).finished;
    expect((await again()).status).toBe(0);
    expect(summary(out)).toMatchObject([{ subject: "sub-01_task-a", electrodes: "32", x_mm, y_mm, z_mm }]);

    const beside = (name: string) => join(bids, "sub-01", "eeg", name);
    writeFileSync(beside("notes.txt"), "");
    expect((await again()).stderr).toContain("1 of 1 subject already done");
    const channels = signals.map(({ label }, e) => `${label}\tEEG\tuV\t${e === 5 ? "bad" : "good"}\n`);
    writeFileSync(beside("sub-01_task-a_channels.tsv"), `name\ttype\tunits\tstatus\n${channels.join("")}`);
    await again();
    expect(summary(out)).toMatchObject([{ electrodes: "31" }]);
  });

  test("says at once that there is no Slurm", async () => {
    const { folder, cohort, out } = writeCohort(["a"]);
    const { status, stderr } = await startHeadfield(["batch", cohort, "--out", out, "--executor", "slurm"], {
      PATH: folder,
    }).finished;
    expect([status, stderr]).toEqual([2, expect.stringContaining("was not found")]);
  });
});

describe.skipIf(noSlurm())("a batch on Slurm", () => {
  let cluster: Awaited<ReturnType<typeof startCluster>>;
  beforeAll(async () => void (cluster = await startCluster()));
  afterAll(() => cluster?.stop());
  const ask = async (program: string, ...args: string[]) =>
    (await run(program, args, { env: { ...process.env, ...cluster.env } })).stdout.trim();

  test("has a cluster that listens on loopback only", () => {
    const listening = ["tcp", "tcp6"]
      .flatMap((table) =>
        existsSync(`/proc/net/${table}`) ? readFileSync(`/proc/net/${table}`, "utf8").split("\n") : [],
      )
      .map((line) => line.trim().split(/\s+/))
      .flatMap(([, local, , state]) => (state === "0A" ? [local.split(":")] : []));
    const ports = [...readFileSync(cluster.env.SLURM_CONF, "utf8").matchAll(/Port=(\d+)/g)].map((match) =>
      Number(match[1]),
    );
    const addresses = listening.flatMap(([address, port]) => (ports.includes(parseInt(port, 16)) ? address : []));
    expect(addresses).toEqual([expect.stringMatching(/^\w{6}7F$/), expect.stringMatching(/^\w{6}7F$/)]);
  });

  test("of six, one broken and one killed, finishes and resumes", async () => {
    const { stderr } = await finishesAndResumes(["--executor", "slurm"], cluster.env);
    const [, id, memory, minutes] = /5 jobs as array (\d+), with --cpus-per-task=1 --mem=(\d+)M --time=(\d+)/.exec(
      stderr,
    )!;
    expect(Number(memory)).toBeLessThan(1000);
    const given = await ask("squeue", "--noheader", "--array", "--states=all", `--jobs=${id}`, "--format=%m %l");
    expect(given.split("\n")).toEqual(Array(5).fill(`${memory}M ${minutes}:00`));
  });

  test("waits for the jobs of a command that died, and cancels its own when interrupted", async () => {
    const { cohort, out } = writeCohort(["a"]);
    const batch = (...flags: string[]) =>
      startHeadfield(["batch", cohort, "--out", out, "--executor", "slurm", ...flags], cluster.env);
    const queue = () => ask("squeue", "--noheader", "--format=%F");
    const held = async (signal: NodeJS.Signals) => {
      const { child, finished } = batch("--sbatch=--hold");
      await new Promise((seen) => child.stderr.on("data", (text: string) => text.includes("Submitted") && seen(text)));
      child.kill(signal);
      await finished;
      return queue();
    };
    expect(await held("SIGINT")).toBe("");
    const id = await held("SIGKILL");
    const again = batch();
    await new Promise((seen) =>
      again.child.stderr.on("data", (text: string) => text.includes("Waiting for 1 job") && seen(text)),
    );
    await ask("scontrol", "release", id);
    const { status, stderr } = await again.finished;
    expect([status, states(out)]).toEqual([0, ["done"]]);
    expect(stderr).not.toContain("Submitted");
  });

  test.each([
    [["--sbatch=--mem-per-cpu=777M"], {}],
    [[], { SBATCH_MEM_PER_CPU: "777M" }],
  ])("yields to the user's memory in %j %j", async (flags, env) => {
    const { cohort, out } = writeCohort(["a"]);
    const args = ["batch", cohort, "--out", out, "--executor", "slurm", ...flags];
    const { status, stderr } = await startHeadfield(args, { ...cluster.env, ...env }).finished;
    expect(status, stderr).toBe(0);
    const id = /as array (\d+)/.exec(stderr)![1];
    expect(await ask("scontrol", "show", "job", id)).toContain("MinMemoryCPU=777M");
  });

  test("passes on what sbatch refuses", async () => {
    const { cohort, out } = writeCohort(["a"]);
    const { status } = await startHeadfield(
      ["batch", cohort, "--out", out, "--executor", "slurm", "--sbatch=--partition=none"],
      cluster.env,
    ).finished;
    expect([status, summary(out)[0].message]).toEqual([2, expect.stringMatching(/invalid partition/i)]);
  });
});

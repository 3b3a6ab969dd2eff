import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { seededRandom } from "../core/math/sampling.js";
import { addSpikes } from "../core/signal/simulate.js";
import { quietTask } from "../core/task.js";
import { localizeFiles } from "../host/localize.js";
import { writeLongEdf } from "../testbed/edf.js";
import { CAP_64, dipoleField, sphereBackground, sphereCap } from "../testbed/eeg.js";

const DAY = 86_400;
const RATE_HZ = 256;
const MARKS = 200;
const INTERVAL = DAY / MARKS;
/** Seconds of signal around each mark. The rest of the file is sparse, which costs a reader as much. */
const AROUND = 12;
/** Each mark's background starts this many samples later in one stretch of it. */
const STRIDE = 97;

function writeDay(path: string): void {
  const cap = sphereCap(CAP_64);
  const background = sphereBackground(cap, AROUND + (MARKS * STRIDE) / RATE_HZ, RATE_HZ);
  const field = dipoleField(cap, [-0.06, 0.01, 0], [4e-7, 0, 0]);
  const marks = Array.from({ length: MARKS }, (_, i) => ({ time: i * INTERVAL + AROUND / 2, label: "spike" }));
  const record = (second: number): Float64Array[] | undefined => {
    const within = second % INTERVAL;
    if (within >= AROUND) return undefined;
    const first = STRIDE * Math.floor(second / INTERVAL) + RATE_HZ * within;
    const rows = background.map((row) => row.slice(first, first + RATE_HZ));
    addSpikes(
      rows,
      RATE_HZ,
      { field, times: [AROUND / 2 - within], label: "spike", jitter: 0 },
      seededRandom(first - RATE_HZ * within),
    );
    return rows;
  };
  writeLongEdf(path, { names: CAP_64, rateHz: RATE_HZ, seconds: DAY, marks, stampsAll: true, record });
}

/** As Linux counts them for this process. */
const bytesRead = (): number => Number(/rchar: (\d+)/.exec(readFileSync("/proc/self/io", "utf8"))?.[1]);

/** The whole job, with a report and no cache, for 200 marks in a day of 64 channels on the built-in head. */
export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "headfield-bench-"));
  try {
    const recording = join(folder, "day.edf");
    writeDay(recording);
    const [cpu, before] = [process.cpuUsage(), bytesRead()];
    const job = { analysis: { recording, events: ["spike"] }, report: join(folder, "report.html") };
    const { events, peak } = await localizeFiles({ ...job, forward: { cache: false } }, quietTask);
    const { user, system } = process.cpuUsage(cpu);
    const sizes = [statSync(recording).size, bytesRead() - before, 1024 * process.resourceUsage().maxRSS];
    const cells = [...sizes.map((bytes) => `${Math.round(bytes / 1e6)} MB`), `${((user + system) / 1e6).toFixed(0)} s`];
    console.log("| file | read | peak memory | CPU | events averaged | side |\n|---|---|---|---|---|---|");
    console.log(`| ${[...cells, events, peak.side].join(" | ")} |`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

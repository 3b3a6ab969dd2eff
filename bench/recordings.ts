import { mkdtempSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openRecording } from "../core/formats/recordings/index.js";
import { quietTask } from "../core/task.js";
import { nodeFiles } from "../host/files.js";
import { writeLongEdf } from "../testbed/edf.js";

const DAY = 86_400;
const RATE_HZ = 256;
const NAMES = Array.from({ length: 256 }, (_, i) => `E${i + 1}`);
const SPIKES = Array.from({ length: 200 }, (_, i) => 100 + 430 * i);

function writeEdf(folder: string): string[] {
  const path = join(folder, "day.edf");
  const marks = SPIKES.map((time) => ({ time, label: "spike" }));
  writeLongEdf(path, { names: NAMES, rateHz: RATE_HZ, seconds: DAY, marks, stampsAll: true, record: () => undefined });
  return [path, path];
}

function writeBrainVision(folder: string): string[] {
  const [header, markers, samples] = ["vhdr", "vmrk", "eeg"].map((extension) => join(folder, `day.${extension}`));
  const settings = ["DataFormat=BINARY", `NumberOfChannels=${NAMES.length}`, `SamplingInterval=${1e6 / RATE_HZ}`];
  const channels = NAMES.map((name, i) => `Ch${i + 1}=${name}`);
  writeFileSync(header, ["[Common Infos]", ...settings, "[Channel Infos]", ...channels].join("\n"));
  writeFileSync(
    markers,
    ["[Marker Infos]", ...SPIKES.map((time, i) => `Mk${i + 1}=Comment,spike,${time * RATE_HZ + 1}`)].join("\n"),
  );
  writeFileSync(samples, "");
  truncateSync(samples, 2 * NAMES.length * RATE_HZ * DAY);
  return [header, samples];
}

/** Opens a day of 256 channels, and reads a second around each of 200 marks. The files are sparse, and in the cache. */
export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "headfield-bench-"));
  console.log(
    "| format | size | opening | 200 windows of 1 s | CPU for both | peak memory so far |\n|---|---|---|---|---|---|",
  );
  try {
    for (const write of [writeBrainVision, writeEdf]) {
      const [path, samples] = write(folder);
      const [started, cpu] = [performance.now(), process.cpuUsage()];
      const recording = await openRecording(nodeFiles, path, {}, quietTask);
      const opened = performance.now();
      for (const { time } of recording.marks)
        await recording.read({
          segment: 0,
          first: (time - 0.5) * RATE_HZ,
          count: RATE_HZ,
          channels: [...NAMES.keys()],
        });
      const { user, system } = process.cpuUsage(cpu);
      const times = [opened - started, performance.now() - opened, (user + system) / 1000].map(
        (ms) => `${(ms / 1000).toFixed(2)} s`,
      );
      const size = `${(statSync(samples).size / 1e9).toFixed(1)} GB`;
      console.log(
        `| ${[recording.format, size, ...times, `${Math.round(process.resourceUsage().maxRSS / 1000)} MB`].join(" | ")} |`,
      );
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

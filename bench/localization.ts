import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeNpy } from "../core/formats/binary/npy.js";
import type { Leadfield } from "../core/forward/leadfield.js";
import { distance, pointAt, type Vec3 } from "../core/geometry/vector.js";
import { makeModel } from "../core/head/placing/index.js";
import { selectGain } from "../core/inverse/gain.js";
import { solveOtherSkull, type Solve } from "../core/inverse/head-errors.js";
import { regionDepth } from "../core/inverse/region.js";
import type { NamedPlace } from "../core/signal/eeg.js";
import { mean, type Rows } from "../core/math/rows.js";
import { maximum, median, quantile } from "../core/math/statistics.js";
import { findRegion, findSource } from "../core/study/localize/finding.js";
import { capOf, observe } from "../core/study/localize/index.js";
import type { Observation } from "../core/study/localize/observation.js";
import { quietTask } from "../core/task.js";
import { forward } from "../host/forward.js";
import { packagePath } from "../host/package.js";
import { CAP_19, CAP_32, CAP_64, capPoints, shellGrid, sphereBackground, sphereCap } from "../test/support/eeg.js";
import { sphereHead, spiralPoints } from "../test/support/heads.js";
import { FAULTY, RATE_HZ, SECONDS, simulateFocus, withSkull } from "./localization/foci.js";

interface Scenario {
  readonly name: string;
  readonly cap: readonly NamedPlace[];
  readonly foci: number;
  /** The true skull and electrodes differ from the model's. */
  readonly isUncertain?: boolean;
  /** The model's skull conducts this many times as well as the true one. */
  readonly skull?: number;
  readonly withRegion?: boolean;
}

const SOURCES = shellGrid(0.005);
const solve: Solve = async (model, task) => (await forward(model, { solver: "dense" }, task)).leadfield;

/** Spread evenly down to 125° from the top, as a geodesic net is. */
function denseCap(count: number): NamedPlace[] {
  const points = spiralPoints(Math.round(count / 0.787), 0.1);
  return Array.from({ length: count }, (_, e) => ({ name: `N${e + 1}`, position: pointAt(points, e) }));
}

/** MNE is given our leadfield, our averages at the half rise, and the mean of our noise covariances. */
function mnePeaks(leadfield: Leadfield, used: readonly number[], observations: readonly Observation[]): Vec3[] {
  const folder = mkdtempSync(join(tmpdir(), "headfield-bench-"));
  const save = (name: string, rows: Rows): void => {
    const values = new Float64Array(rows.length * rows[0].length);
    rows.forEach((row, i) => values.set(row, i * row.length));
    writeFileSync(join(folder, `${name}.npy`), writeNpy(values, [rows.length, rows[0].length]));
  };
  try {
    save("gain", selectGain(leadfield, used, "free").rows);
    writeFileSync(join(folder, "sources.npy"), writeNpy(SOURCES, [SOURCES.length / 3, 3]));
    save(
      "covariance",
      used.map((_, i) =>
        Float64Array.from(used, (_, j) => mean(observations.map(({ noise }) => noise.covariance[i][j]))),
      ),
    );
    save(
      "maps",
      observations.map(({ pattern }) => pattern[0]),
    );
    const output = execFileSync("/usr/bin/python3", [packagePath("bench", "localization", "mne_sloreta.py"), folder]);
    return (JSON.parse(output.toString()) as number[]).map((source) => pointAt(SOURCES, source));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function measure({ name, cap, foci, isUncertain = false, skull = 1, withRegion }: Scenario): Promise<string> {
  const electrodes = { names: cap.map((electrode) => electrode.name), positions: capPoints(cap) };
  const model = makeModel(sphereHead(withSkull(skull), 3), electrodes, { positions: SOURCES }, quietTask);
  const leadfield = await solve(model, quietTask);
  const otherSkull = withRegion ? await solveOtherSkull(model, solve, quietTask) : undefined;
  const background = sphereBackground(cap, 3 * SECONDS, RATE_HZ);
  const sound = [...cap.keys()].filter((e) => e !== FAULTY.dead && e !== FAULTY.noisy);

  const [misses, held, reaches, heights]: number[][] = [[], [], [], []];
  const regular: { position: Vec3; observation: Observation }[] = [];
  for (let seed = 0; seed < foci; seed++) {
    const { position, field, recording } = simulateFocus(seed, cap, background, isUncertain);
    const { eeg, observations } = await observe({ recording }, model.electrodes, { events: ["spike"] }, quietTask);
    const [observation] = observations;
    const finding = await findSource(
      selectGain(leadfield, eeg.referencing.electrodes, "free"),
      observation,
      {},
      quietTask,
    );
    misses.push(1e3 * distance(finding.peak.position, position));
    heights.push(1e6 * maximum(field.map(Math.abs)));
    if (eeg.referencing.electrodes.join() === sound.join() && observations.length === 1)
      regular.push({ position, observation });
    if (!withRegion) continue;
    const region = await findRegion(finding, capOf(eeg, model), { otherSkull, electrodes: "measured" }, quietTask);
    held.push(Number(regionDepth(region, position) <= 1));
    reaches.push(1e3 * region.reach);
  }
  const peers = mnePeaks(
    leadfield,
    sound,
    regular.map(({ observation }) => observation),
  );
  const mne = peers.map((peak, i) => 1e3 * distance(peak, regular[i].position));
  const spread = (values: number[]): string => `${median(values).toFixed(1)} / ${quantile(values, 0.9).toFixed(1)}`;
  const share = (flags: number[]): string => `${(100 * mean(flags)).toFixed(0)} %`;
  const cells = [
    ...[
      name,
      foci,
      median(heights).toFixed(0),
      regular.length,
      spread(misses),
      share(misses.map((miss) => Number(miss <= 10))),
    ],
    ...[spread(mne), withRegion ? share(held) : "", withRegion ? median(reaches).toFixed(1) : ""],
  ];
  return `| ${cells.join(" | ")} |`;
}

/** HEADFIELD_BENCH_ONLY, a regular expression, picks scenarios by name. */
export async function run(): Promise<void> {
  const cap = sphereCap(CAP_64);
  const scenarios: Scenario[] = [
    { name: "64, skull and electrodes uncertain", cap, foci: 100, isUncertain: true, withRegion: true },
    { name: "64", cap, foci: 100, withRegion: true },
    { name: "19", cap: sphereCap(CAP_19), foci: 100 },
    { name: "32", cap: sphereCap(CAP_32), foci: 100 },
    { name: "256", cap: denseCap(256), foci: 20 },
    { name: "64, skull taken as 1/80 for a true 1/30", cap, foci: 50, skull: 30 / 80 },
  ];
  console.log(
    "| electrodes | foci | spike, µV | faults found, one type | miss, mm: median / 90 % | within 10 mm | MNE's miss, mm | region holds truth | region's radius, mm |\n" +
      "|---|---|---|---|---|---|---|---|---|",
  );
  const only = new RegExp(process.env.HEADFIELD_BENCH_ONLY ?? "");
  for (const scenario of scenarios) if (only.test(scenario.name)) console.log(await measure(scenario));
}

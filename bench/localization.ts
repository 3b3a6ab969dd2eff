// Simulated foci, from recordings with faults to peaks and regions, beside MNE's dipole fit and eLORETA.
import { distance, pointAt, type Vec3 } from "../core/geometry/vector.js";
import { makeModel } from "../core/head/placing/index.js";
import { selectGain } from "../core/inverse/gain.js";
import { regionDepth } from "../core/inverse/uncertainty/region.js";
import { findRegion, findSource } from "../core/localize/finding.js";
import { sensorArrayOf } from "../core/localize/index.js";
import { observe } from "../core/localize/observe/index.js";
import type { Observation } from "../core/localize/observe/observation.js";
import { solveOtherSkull } from "../core/localize/other-skull.js";
import { mean } from "../core/math/rows.js";
import { median, quantile } from "../core/math/statistics.js";
import type { Solve } from "../core/model/leadfield.js";
import type { NamedPlace } from "../core/signal/eeg.js";
import { quietTask } from "../core/task.js";
import { forward } from "../host/forward.js";
import { CAP_19, CAP_32, CAP_64, capPoints, shellGrid, sphereBackground, sphereCap } from "../testbed/eeg.js";
import { sphereHead, spiralPoints, withSkullTimes } from "../testbed/heads.js";
import {
  EXACT,
  FAULTY,
  MEASURED,
  RATE_HZ,
  SECONDS,
  simulateFocus,
  TEMPLATE,
  type HeadErrors,
} from "./localization/foci.js";
import { mnePeaks } from "./localization/mne.js";
import { printHeader, printRow } from "./support/jobs.js";

interface Scenario {
  readonly name: string;
  readonly cap: readonly NamedPlace[];
  /** By which each focus' true head differs from the model. */
  readonly errors: HeadErrors;
  /** What the analysis is told of them. The truth, by default. */
  readonly stated?: HeadErrors;
  /** The model's skull conducts this many times as well as the true ones do at their median. */
  readonly skull?: number;
  readonly spikes?: number;
}

const FOCI = 100;
const SOURCES = shellGrid(0.005);

const solve: Solve = async (model, task) => (await forward(model, { solver: "dense" }, task)).leadfield;
const spread = (values: number[]): string => `${median(values).toFixed(1)} / ${quantile(values, 0.9).toFixed(1)}`;
const share = (flags: boolean[]): string => `${(100 * mean(flags.map(Number))).toFixed(0)} %`;

/** Spread evenly down to 125° from the top, as a geodesic net is. */
function denseCap(count: number): NamedPlace[] {
  const points = spiralPoints(Math.round(count / 0.787), 0.1);
  return Array.from({ length: count }, (_, e) => ({ name: `N${e + 1}`, position: pointAt(points, e) }));
}

async function measure({ name, cap, errors, stated = errors, skull = 1, spikes }: Scenario): Promise<void> {
  const electrodes = { names: cap.map((electrode) => electrode.name), positions: capPoints(cap) };
  const model = makeModel(sphereHead(withSkullTimes(skull), 3), electrodes, { positions: SOURCES }, quietTask);
  const leadfield = await solve(model, quietTask);
  const other = await solveOtherSkull(model, solve, quietTask);
  const background = sphereBackground(cap, 3 * SECONDS, RATE_HZ);
  const sound = [...cap.keys()].filter((e) => e !== FAULTY.dead && e !== FAULTY.noisy);

  const outcomes: { miss: number; isHeld: boolean; reach: number }[] = [];
  /** The foci whose faulty channels were found, and whose spikes were taken for one type. */
  const regular: { position: Vec3; observation: Observation }[] = [];
  for (let seed = 0; seed < FOCI; seed++) {
    const { position, recording } = simulateFocus(seed, cap, background, errors, spikes);
    const { eeg, observations } = await observe({ recording }, model.electrodes, { events: ["spike"] }, quietTask);
    const [observation] = observations;
    const worn = sensorArrayOf(eeg, model, stated.electrodes);
    const finding = await findSource(selectGain(leadfield, worn.rows, "free"), worn, observation, {}, quietTask);
    const region = await findRegion(finding, worn, other && { factor: stated.skullFactor, other }, quietTask);
    outcomes.push({
      miss: 1e3 * distance(finding.peak.position, position),
      isHeld: regionDepth(region, position) <= 1,
      reach: 1e3 * region.radius95,
    });
    if (worn.rows.join() === sound.join() && observations.length === 1) regular.push({ position, observation });
  }
  const peers = mnePeaks(
    leadfield,
    withSkullTimes(skull),
    sound,
    regular.map(({ observation }) => observation),
  );
  printRow(
    name,
    spread(outcomes.map(({ miss }) => miss)),
    share(outcomes.map(({ miss }) => miss <= 10)),
    ...[peers.dipole, peers.eloreta].map((peaks) =>
      spread(peaks.map((peak, i) => 1e3 * distance(peak, regular[i].position))),
    ),
    share(outcomes.map(({ isHeld }) => isHeld)),
    median(outcomes.map(({ reach }) => reach)).toFixed(1),
    regular.length,
  );
}

/** HEADFIELD_BENCH_ONLY, a regular expression, picks scenarios by name. */
export async function run(): Promise<void> {
  const cap = sphereCap(CAP_64);
  const scenarios: Scenario[] = [
    { name: "19, exact", cap: sphereCap(CAP_19), errors: EXACT },
    { name: "32, exact", cap: sphereCap(CAP_32), errors: EXACT },
    { name: "64, exact", cap, errors: EXACT },
    { name: "256, exact", cap: denseCap(256), errors: EXACT },
    { name: "64, measured", cap, errors: MEASURED },
    { name: "64, template", cap, errors: TEMPLATE },
    { name: "19, template", cap: sphereCap(CAP_19), errors: TEMPLATE },
    { name: "64, measured, 5 spikes", cap, errors: MEASURED, spikes: 5 },
    { name: "64, exact, taken as measured", cap, errors: EXACT, stated: MEASURED },
    { name: "64, skull taken as 1/80 for a true 1/30", cap, errors: EXACT, stated: MEASURED, skull: 30 / 80 },
  ];
  printHeader(
    "electrodes and head",
    "miss, mm: median / 90 %",
    "within 10 mm",
    "MNE's dipole fit",
    "MNE's eLORETA",
    "region holds the truth",
    "its median radius, mm",
    "faults found, one type",
  );
  const only = new RegExp(process.env.HEADFIELD_BENCH_ONLY ?? "");
  for (const scenario of scenarios) if (only.test(scenario.name)) await measure(scenario);
}

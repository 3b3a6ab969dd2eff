// A sphere with 32 electrodes, its background EEG, and a focus on each side.
import { IDENTITY } from "../../core/geometry/matrix3.js";
import { nearestPoints } from "../../core/geometry/neighbours.js";
import type { Vec3 } from "../../core/geometry/vector.js";
import { selectGain } from "../../core/inverse/gain.js";
import type { Analysis } from "../../core/localize/analysis.js";
import { assessFinding, findSource } from "../../core/localize/finding.js";
import { sensorArrayOf } from "../../core/localize/index.js";
import { observe } from "../../core/localize/observe/index.js";
import type { Atlas } from "../../core/localize/places/atlas.js";
import { judge } from "../../core/localize/verdict/verdict.js";
import type { Rows } from "../../core/math/rows.js";
import { seededRandom } from "../../core/math/sampling.js";
import type { Covariance, Mark, Recording } from "../../core/model/recording.js";
import { addSpikes } from "../../core/signal/simulate.js";
import {
  CAP_32,
  dipoleField,
  exactLeadfield,
  memoryRecording,
  shellGrid,
  sphereBackground,
  sphereCap,
} from "../../testbed/eeg.js";
import { listeningTask } from "../support/run.js";

export const RATE = 250;
export const cap = sphereCap(CAP_32);
export const positions = shellGrid(0.01);
const leadfield = exactLeadfield(cap, positions);
export const background = sphereBackground(cap, 50, RATE);
export const [LEFT, RIGHT]: Vec3[] = [
  [-0.06, 0.01, 0],
  [0.03, 0.04, 0.04],
];
export const left = dipoleField(cap, LEFT, [4e-7, 1e-7, 1e-7]);
export const right = dipoleField(cap, RIGHT, [0, -2e-7, -4e-7]);
export const sourceAt = (place: Vec3) => nearestPoints(positions, place, 1)[0].index;
export const TIMES = Array.from({ length: 24 }, (_, i) => 2 + 1.9 * i);
export const ATLAS: Atlas = {
  axes: { rows: IDENTITY, right: IDENTITY[0], known: true },
  midline: 0,
  nasion: [0, 0.092, -0.038],
};
export const at = (name: string) => CAP_32.indexOf(name);

export function spiking(field = left, times = TIMES, rows = background.map((row) => row.slice()), jitter = 0.012) {
  return { rows, marks: addSpikes(rows, RATE, { field, times, label: "Spike", jitter }, seededRandom(3)) };
}

export async function analyse(recording: Recording, analysis: Analysis, covariance?: Covariance) {
  const task = listeningTask();
  const { eeg, observations } = await observe(
    { recording, covariance: covariance && { ...covariance, path: "cov.fif" } },
    cap,
    analysis,
    task,
  );
  const gain = selectGain(leadfield, eeg.referencing.electrodes, "free");
  const worn = sensorArrayOf(
    eeg,
    { electrodes: cap.map(() => ({ implanted: false })) },
    1e-3 * (analysis.electrodeErrorMm ?? 2),
  );
  const found = await Promise.all(observations.map((one) => findSource(gain, worn, one, analysis, task)));
  const findings = analysis.uncertainty
    ? await Promise.all(found.map((one) => assessFinding(one, { sensors: worn }, task)))
    : found;
  /** The first finding's verdict, on a head whose face is known, unless `atlas` says otherwise. */
  const judged = (atlas = ATLAS) =>
    judge(findings[0], { gain, sensors: worn, names: eeg.electrodes.map(({ name }) => name), atlas });
  return { eeg, worn, findings, ...findings[0], judged, warnings: task.warnings.join("\n") };
}

export const spikes = ({ rows, marks }: { rows: Rows; marks: Mark[] }, analysis: Analysis = {}, names = CAP_32) =>
  analyse(memoryRecording(names, rows, RATE, marks), { events: ["spike"], ...analysis });

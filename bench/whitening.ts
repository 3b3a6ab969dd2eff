// What each part of the whitener is worth: simulated foci on real EEG, localised with that part changed or left out.
import { distance, type Vec3 } from "../core/geometry/vector.js";
import { selectGain } from "../core/inverse/gain.js";
import { makeInverse, type InverseMethodName } from "../core/inverse/index.js";
import { allowingForMisplacement } from "../core/inverse/sensor-array.js";
import { makeWhitener, type WhitenerOptions } from "../core/inverse/whitener.js";
import type { Analysis } from "../core/localize/analysis.js";
import { sensorArrayOf } from "../core/localize/index.js";
import { observe, type Observed } from "../core/localize/observe/index.js";
import { removedMaps } from "../core/localize/observe/observation.js";
import { placeInWords, placeOf } from "../core/localize/places/atlas.js";
import { centred, mean, rootMeanSquare } from "../core/math/rows.js";
import { seededRandom, type Random } from "../core/math/sampling.js";
import type { Leadfield } from "../core/model/leadfield.js";
import { prepareEeg } from "../core/signal/eeg.js";
import { cutEpochs } from "../core/signal/epochs.js";
import { estimateNoise } from "../core/signal/noise.js";
import { sortEpochs } from "../core/signal/sort-epochs.js";
import { openSession } from "../core/study/load/session.js";
import { loadSubject } from "../core/study/load/subject.js";
import { templateStudy } from "../core/study/read.js";
import { quietTask } from "../core/task.js";
import { placeInMm } from "../core/units.js";
import { nodeFiles } from "../host/files.js";
import { forward } from "../host/forward.js";
import { TEMPLATE_FOLDER } from "../host/template.js";
import { exactLeadfield, shellGrid, sphereCap } from "../testbed/eeg.js";
import { sharedPath } from "../testbed/machine.js";
import { TEMPLATE } from "./localization/foci.js";
import { printHeader, printRow } from "./support/jobs.js";
import { HALVES, readPeople, type Person } from "./verdicts/people.js";
import { SCENARIOS, simulate, type Scenario } from "./whitening/spikes.js";

interface Variant extends Partial<WhitenerOptions> {
  /** Multiplies the misplacement that is allowed for. */
  readonly electrodes?: number;
}

const VARIANTS: Readonly<Record<string, Variant>> = {
  "as it is": {},
  "no shrinkage": { shrinkage: 1e-6 },
  "no whitening": { shrinkage: 1 },
  "misplacement ignored": { electrodes: 0 },
  // A covariance of no samples is not searched for a lost rank.
  "lost rank ignored": { samples: 0 },
};

/** Shrinkages of the whitener by which spikes are aligned: the usual one, and all of it. */
const ALIGNING = [undefined, 1];
const CASES = Number(process.env.HEADFIELD_BENCH_CASES ?? 50);
/** In mm. A greater miss counts as this, so that a few lost foci do not decide a mean. */
const LOST = 30;

/** For each variant, where sLORETA and the fitted dipole put an observation's source. */
async function peaksOf({ eeg, observations }: Observed, leadfield: Leadfield, error: number): Promise<Vec3[][]> {
  const [{ noise, topography }] = observations;
  const sensors = sensorArrayOf(eeg, { electrodes: leadfield.electrodes.map(() => ({ implanted: false })) }, error);
  const gain = selectGain(leadfield, sensors.rows, "free");
  const usual = { removed: removedMaps(eeg, {}), samples: noise.samples };
  const found: Vec3[][] = [];
  for (const { electrodes = 1, ...options } of Object.values(VARIANTS)) {
    const plain = makeWhitener(noise.covariance, { ...usual, ...options });
    const whitener = allowingForMisplacement(plain, { ...sensors, error: electrodes * error }, topography);
    const peakBy = async (method: InverseMethodName): Promise<Vec3> => {
      const inverse = await makeInverse(gain, whitener, { method }, quietTask);
      const [map] = await inverse.maps([topography], quietTask);
      return inverse.peakOf(map, topography).position;
    };
    found.push([await peakBy("sloreta"), await peakBy("dipole")]);
  }
  return found;
}

async function misses(person: Person, leadfield: Leadfield, scenario: Scenario, random: Random): Promise<number[][]> {
  const { position, recording } = simulate(person, scenario, random);
  const observed = await observe({ recording }, leadfield.electrodes, { events: ["spike"] }, quietTask);
  const peaks = await peaksOf(observed, leadfield, scenario.errors.electrodes);
  return peaks.map((both) => both.map((peak) => Math.min(LOST, 1e3 * distance(peak, position))));
}

/** The scatter in ms of the marks about their spikes: as they were set, and aligned after each of `ALIGNING`. */
async function scatters(person: Person, scenario: Scenario, random: Random): Promise<number[]> {
  const { times, recording } = simulate(person, scenario, random);
  const marks = recording.marks.map(({ time }) => time);
  const eeg = await prepareEeg(recording, sphereCap(person.names), { times: marks }, quietTask);
  const epochs = await cutEpochs(eeg, marks, {}, quietTask);
  const noise = estimateNoise(epochs.epochs.map(({ background }) => background));
  if (!noise) throw new RangeError("The spikes have no background.");
  const usual = { removed: removedMaps(eeg, {}), samples: noise.samples };
  const aligned = ALIGNING.map(
    (shrinkage) => sortEpochs(epochs, makeWhitener(noise.covariance, { ...usual, shrinkage }).rows)[0],
  );
  return [epochs, ...aligned].map((type) => {
    const errors = Float64Array.from(type.epochs, ({ mark, shift }) => mark + shift - times[marks.indexOf(mark)]);
    return 1e3 * rootMeanSquare(centred(errors));
  });
}

/** Where each variant puts a patient's marked spikes, on the built-in head. */
async function realSpikes(title: string, analysis: Analysis): Promise<void> {
  const session = await openSession(
    { ...analysis, events: ["spike"] },
    sharedPath("data", "recordings"),
    nodeFiles,
    quietTask,
  );
  const { model, atlas } = await loadSubject(
    await templateStudy(nodeFiles, TEMPLATE_FOLDER),
    session,
    nodeFiles,
    quietTask,
  );
  const observed = await observe(session, model.electrodes, { events: ["spike"] }, quietTask);
  const peaks = await peaksOf(observed, (await forward(model, {}, quietTask)).leadfield, TEMPLATE.electrodes);
  printRow(title, ...peaks.map(([peak]) => `${placeInMm(peak)}: ${placeInWords(placeOf(atlas, peak))}`));
}

/** HEADFIELD_BENCH_ONLY picks scenarios by a regular expression. HEADFIELD_BENCH_HALF=development picks the other people. */
export async function run(): Promise<void> {
  const half = process.env.HEADFIELD_BENCH_HALF === "development" ? "development" : "report";
  const people = await readPeople(HALVES[half]);
  const only = new RegExp(process.env.HEADFIELD_BENCH_ONLY ?? "");
  printHeader(
    "mean miss in mm: sLORETA / dipole",
    ...Object.keys(VARIANTS),
    "scatter of the marks in ms: as set / aligned / aligned without whitening",
  );
  for (const channels of new Set(people.map(({ names }) => names.length))) {
    const wearers = people.filter(({ names }) => names.length === channels);
    const leadfield = exactLeadfield(sphereCap(wearers[0].names), shellGrid(0.007));
    for (const [k, [name, scenario]] of Object.entries(SCENARIOS).entries()) {
      const title = `${channels}, ${name}`;
      if (!only.test(title)) continue;
      const random = seededRandom(1e4 * Object.keys(HALVES).indexOf(half) + 100 * k + channels);
      const cases: number[][][] = [];
      for (let i = 0; i < CASES; i++)
        cases.push(await misses(wearers[i % wearers.length], leadfield, scenario, random));
      const aligned: number[][] = [];
      for (let i = 0; i < CASES; i++) aligned.push(await scatters(wearers[i % wearers.length], scenario, random));
      const scatter = aligned[0].map((_, s) => mean(aligned.map((one) => one[s])).toFixed(1)).join(" / ");
      const cell = (variant: number): string =>
        [0, 1].map((method) => mean(cases.map((one) => one[variant][method])).toFixed(1)).join(" / ");
      printRow(title, ...Object.keys(VARIANTS).map((_, variant) => cell(variant)), scatter);
    }
  }
  if (!only.test("real")) return;
  printHeader("real spikes: sLORETA's peak", ...Object.keys(VARIANTS));
  await realSpikes("left anterior temporal", { recording: "spikes_left_temporal/spikes.edf" });
  await realSpikes("right temporal", { recording: "known/ifcn6_sampleInput.edf", marks: "known/ifcn6_marks.tsv" });
}

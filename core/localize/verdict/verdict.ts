// Whether a finding may be given a place, and why.
import { sphereCentre } from "../../geometry/sphere.js";
import { distance } from "../../geometry/vector.js";
import { CAUSES, compareCauses, type Cause, type Causes } from "../../inverse/causes/index.js";
import { possibleFaces } from "../../inverse/causes/outside.js";
import type { Gain } from "../../inverse/gain.js";
import { INVERSE_METHODS } from "../../inverse/index.js";
import type { SensorArray } from "../../inverse/sensor-array.js";
import type { Region } from "../../inverse/uncertainty/region.js";
import { argMax, eigen, gram, mean, product, scaled } from "../../math/rows.js";
import { PEAK_WINDOW } from "../../signal/average.js";
import { counted, listed } from "../../words.js";
import type { Finding } from "../finding.js";
import type { Observation } from "../observe/observation.js";
import { placeInWords, sideOf, type Atlas } from "../places/atlas.js";
import { upright } from "../places/axes.js";
import { placeShares } from "../places/shares.js";
import type { Judgement, Verdict } from "../result/result.js";
import { disagreements, isUnbiased, LOW_SNR, POOR_FIT, UNSTABLE } from "./cautions.js";
import { probabilities } from "./odds.js";

/** What is weighed besides the finding itself. `gain` has free orientations, and `names` are those of its rows. */
export interface Setup {
  readonly gain: Gain;
  readonly sensors: SensorArray;
  readonly names: readonly string[];
  readonly atlas: Atlas;
}

/** Marks whose lags to the ECG are this much likelier if locked to it are heartbeats, whatever their field looks like. */
const LOCKED = Math.log(100);
/** An artefact is named only if its model explains the field this much better than noise of any size would. */
const BETTER_THAN_NOISE = 2;
/** A focus is `localized` from this probability, and from this salience. */
const SURE = { probability: 0.9, salience: 1.3 };
/** With fewer, resampling cannot show how stable a place is. */
const FEW_EVENTS = 5;
const LEAST_FOR_A_FACE = 4;

interface Rival {
  readonly verdict: Verdict;
  readonly name: string;
}

const RIVALS: Readonly<Record<Exclude<Cause, "focus" | "noise">, Rival>> = {
  bilateral: { verdict: "multiple", name: "a source in each hemisphere at once" },
  twoFoci: { verdict: "multiple", name: "two sources at once, far apart" },
  widespread: { verdict: "multiple", name: "activity in many parts of the brain" },
  eyes: { verdict: "artefact", name: "a blink or a movement of the eyes" },
  heart: { verdict: "artefact", name: "the heartbeat" },
  electrode: { verdict: "artefact", name: "a pop at the single electrode" },
  electrodes: { verdict: "artefact", name: "muscle, or faults at several electrodes" },
};

function weighField({ wave, whitener }: Observation, { gain, sensors, atlas }: Setup): Causes {
  const { values, vectors } = eigen(gram(whitener.rows));
  const basis = product(
    vectors.map((vector, k) => scaled(vector, values[k] ** -0.5)),
    whitener.rows,
  );
  const { axes, midline, nasion } = atlas;
  const scalp = sensors.positions.filter((_, e) => !sensors.implanted[e]);
  const centre = scalp.length >= LEAST_FOR_A_FACE ? sphereCentre(scalp) : undefined;
  const faces = centre
    ? possibleFaces(
        { centre, radius: mean(scalp.map((position) => distance(position, centre))) },
        { axes: axes.known ? axes.rows : upright(scalp), known: axes.known, nasion },
      )
    : [];
  const midplane = axes.known ? { normal: axes.right, offset: midline } : undefined;
  return compareCauses({ ...wave, basis }, gain, sensors, { faces, midplane });
}

/** A model with few maps can come first by explaining nothing, where the field is only the background, but larger. */
function describeRival(cause: Cause, { evidence, electrode }: Causes, { names }: Setup): Rival {
  const isEmpty = (cause === "eyes" || cause === "electrode") && evidence[cause] < evidence.noise + BETTER_THAN_NOISE;
  if (cause === "focus" || cause === "noise" || isEmpty)
    return { verdict: "none", name: "a burst of the background EEG" };
  return cause === "electrode"
    ? { ...RIVALS[cause], name: `${RIVALS[cause].name} ${names[electrode]}` }
    : RIVALS[cause];
}

/** For an observation in which nothing stands out from the background. */
function judgeSilence({ spikes, seizure, popping = [] }: Observation): Judgement {
  if (popping.length > 0) {
    const reason = `The wave shows only in ${listed(popping)}, which had been left out as noisy, so it is an electrode's pop.`;
    return { verdict: "artefact", reason };
  }
  const where = spikes ? `within ${1e3 * PEAK_WINDOW} ms of the marks` : "at this instant";
  const reason = seizure
    ? "No lasting rhythm in this window stands out from the rest of the recording."
    : `Nothing ${where} stands out from the background EEG.`;
  return { verdict: "none", reason };
}

/** Whether the resampled peaks lie far apart, and do not even keep to one lobe. */
function isCoarse(region: Region, atlas: Atlas): boolean {
  const { likely } = placeShares(atlas, region.centre, region.peaks);
  const keepsLobe = likely && likely.place !== placeInWords({ side: sideOf(atlas, region.centre) });
  return region.radius95 > UNSTABLE && !keepsLobe;
}

/** The gravest thing that makes a focus' place coarse or weak, as the end of a sentence. */
function weakness(finding: Finding, atlas: Atlas): string | undefined {
  const { observation, peak, uncertainty } = finding;
  const { wave, snr, clipped = [], seizure, spikes } = observation;
  if (!isUnbiased(peak) && disagreements(finding).length > 0)
    return `the peak of ${INVERSE_METHODS[peak.method].title} is biased, and more exact methods put the source elsewhere`;
  if (clipped.length > 0) return `it is clipped in ${listed(clipped)}`;
  if (seizure && wave.salience === undefined) return "there is no other EEG to show that this rhythm is not background";
  if (spikes && !spikes.hasPeak) return `the wave has no peak within ${1e3 * PEAK_WINDOW} ms of the marks`;
  if ((wave.salience ?? Infinity) < SURE.salience || (snr ?? Infinity) < LOW_SNR)
    return "the signal is weak against the background";
  if (spikes && spikes.singles.length < FEW_EVENTS)
    return `it rests on only ${counted(spikes.singles.length, "event")}`;
  if (uncertainty && isCoarse(uncertainty.region, atlas)) return "its place moves far when the data are resampled";
  return peak.goodnessOfFit < POOR_FIT ? "much of the field is left unexplained" : undefined;
}

function isAdrift({ uncertainty }: Finding, atlas: Atlas): boolean {
  if (!uncertainty || !atlas.axes.known) return false;
  const { centre, peaks, radius95 } = uncertainty.region;
  return radius95 > UNSTABLE && !placeShares(atlas, centre, peaks).likely;
}

/** Tests the finding against the background, and then weighs one source in the brain against its rivals. */
export function judge(finding: Finding, setup: Setup): Judgement {
  const { observation } = finding;
  if ((observation.timing?.lockToEcg ?? 0) > LOCKED)
    return { verdict: "artefact", reason: "The marks fall on the heartbeats of the ECG channel." };
  if ((observation.wave.salience ?? Infinity) < 1) return judgeSilence(observation);

  const causes = weighField(observation, setup);
  const shares = probabilities(finding, causes);
  const rival = describeRival(
    CAUSES[argMax(shares.map((share, k) => (CAUSES[k] === "focus" ? -1 : share)))],
    causes,
    setup,
  );
  const focus = shares[CAUSES.indexOf("focus")];
  if (!(focus > 0.5)) {
    const reason = `The field is better explained by ${rival.name} than by one source in the brain.`;
    return { verdict: rival.verdict, reason };
  }
  if (isAdrift(finding, setup.atlas))
    return { verdict: "none", reason: "The signal is too weak for its side or its lobe to hold when it is resampled." };
  const doubt = focus < SURE.probability ? `it might also be ${rival.name}` : weakness(finding, setup.atlas);
  return doubt
    ? { verdict: "uncertain", reason: `One source in the brain explains the field best, but ${doubt}.` }
    : {
        verdict: "localized",
        reason: "One source in the brain explains the field, and no artefact or pair does as well.",
      };
}

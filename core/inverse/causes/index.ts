// What made a scalp topography: one source in the brain, or one of its rivals.
import {
  addTo,
  argMax,
  gram,
  identityRows,
  product,
  sumOfSquares,
  trace,
  transposed,
  type Rows,
} from "../../math/rows.js";
import { evenSample } from "../../math/sampling.js";
import { sourceCount } from "../../model/sources.js";
import { pickSources, type Gain } from "../gain.js";
import type { Topography } from "../method.js";
import { misplacementVariances, type SensorArray } from "../sensor-array.js";
import { brainEvidence, type Midplane } from "./brain.js";
import { logEvidence, logMean, logSum, whitenTopography, type WhitenedTopography } from "./evidence.js";
import { eyeModels, heartModel, isOverOrbits, type Face } from "./outside.js";

export const CAUSES = [
  "focus",
  "bilateral",
  "twoFoci",
  "widespread",
  "eyes",
  "heart",
  "electrode",
  "electrodes",
  "noise",
] as const;
export type Cause = (typeof CAUSES)[number];

export interface Causes {
  /** The logarithm of the topography's marginal likelihood under each cause, up to one constant. */
  readonly evidence: Readonly<Record<Cause, number>>;
  /** The one that would best explain it alone, as an index into the sensors. */
  readonly electrode: number;
}

/**
 * How far a cause's model may be from its true field, as shares of the topography's amplitude: by a field as smooth as the
 * whole brain's, and by errors that are independent between the electrodes.
 */
interface Misfit {
  readonly smooth: number;
  readonly rough: number;
}

/**
 * A real head has another shape and skull than the model, and a real source is no point. The eyes share this, since
 * with many electrodes a looser misfit would cost them more than their maps can win.
 */
const IN_THE_HEAD: Misfit = { smooth: 0.12, rough: 0.05 };
const OF_THE_HEART: Misfit = { smooth: 0.4, rough: 0.2 };
const OF_A_POP: Misfit = { smooth: 0.05, rough: 0.05 };
/** In metres. However well the electrodes were measured, the head's own errors act as if they were this far off. */
const LEAST_MISPLACEMENT = 0.004;
/** This share of the noise's power is added as white noise, since its covariance is only an estimate. */
const NOISE_FLOOR = 0.1;
/** A field that is like that of a focus over the orbits has this much of that focus' evidence for the eyes too. */
const THROUGH_THE_ROOF = 0.15;
const SOURCES = 3000;

/**
 * Each cause is a set of maps with random weights, of which the topography's own power is expected. `gain` has free
 * orientations. `basis` has orthonormal rows that span what the data can hold, and `noise` and `cutOff` are the
 * covariances of the noise and of what was clipped.
 */
export function compareCauses(
  { topography, noise, cutOff, basis }: { topography: Topography; noise?: Rows; cutOff?: Rows; basis: Rows },
  gain: Gain,
  sensors: SensorArray,
  { faces, midplane }: { faces: readonly Face[]; midplane?: Midplane },
): Causes {
  const size = sensors.positions.length;
  const projector = gram(transposed(basis));
  const power = sumOfSquares(product(topography, projector)) / topography.length;
  const noisePower = noise ? trace(noise) : 0;
  const sample = pickSources(gain, evenSample(sourceCount(gain), SOURCES));
  const referenced = product(projector, sample.rows);
  const strengths = new Float64Array(sourceCount(sample));
  for (const row of referenced) for (let i = 0; i < row.length; i++) strengths[(i / 3) | 0] += row[i] ** 2;
  const wholeBrain = gram(referenced);

  const misplaced = misplacementVariances(
    { ...sensors, error: Math.max(sensors.error, LEAST_MISPLACEMENT) },
    topography,
  );
  const allowing = ({ smooth, rough }: Misfit, isShaped = false): WhitenedTopography => {
    const covariance = identityRows(size, (rough ** 2 * power + NOISE_FLOOR * noisePower) / size);
    covariance.forEach((row, e) => {
      if (noise) addTo(row, noise[e]);
      addTo(row, wholeBrain[e], (smooth ** 2 * power) / trace(wholeBrain));
      // Only a field with a shape of its own is spoilt by an electrode that is out of place, or clipped.
      if (isShaped) row[e] += misplaced[e] / topography.length;
      if (isShaped && cutOff) addTo(row, cutOff[e]);
    });
    return whitenTopography(topography, basis, covariance);
  };
  const evidenceOf = (models: readonly Rows[], whitened: WhitenedTopography): number[] => {
    const whitening = transposed(whitened.whitening);
    return models.map((maps) => {
      const weight = Math.sqrt(power / sumOfSquares(product(maps, projector)));
      const sizes = maps.map(() => weight);
      return Number.isFinite(weight) ? logEvidence(whitened, product(maps, whitening), sizes) : -Infinity;
    });
  };

  const eyes = faces.flatMap((face) => eyeModels(sensors.positions, face));
  const hearts = faces.map((face) => heartModel(sensors.positions, face));
  const singly = identityRows(size).map((map) => [map]);
  const inTheHead = allowing(IN_THE_HEAD, true);
  const plain = allowing(OF_A_POP);
  const pops = evidenceOf(singly, plain);
  const inBrain = brainEvidence(inTheHead, sample, { strengths, power, noisePower }, midplane);
  const throughRoof = faces.map((face) =>
    isOverOrbits(inBrain.likeliest, face) ? inBrain.evidence.focus + Math.log(THROUGH_THE_ROOF) : -Infinity,
  );
  const evidence = {
    ...inBrain.evidence,
    widespread: logEvidence(allowing({ ...IN_THE_HEAD, smooth: 1 }, true)),
    eyes: logSum([logMean(evidenceOf(eyes, inTheHead)), logMean(throughRoof)]),
    heart: logMean(evidenceOf(hearts, allowing(OF_THE_HEART))),
    electrode: logMean(pops),
    electrodes: logEvidence(allowing({ ...IN_THE_HEAD, rough: 1 })),
    noise: logEvidence(plain),
  };
  return { evidence, electrode: argMax(pops) };
}

// What, besides its field, speaks for each cause of a finding.
import { logSum } from "../../inverse/causes/evidence.js";
import { CAUSES, type Cause, type Causes } from "../../inverse/causes/index.js";
import { rootMeanSquare } from "../../math/rows.js";
import type { Finding } from "../finding.js";

/** Logarithms of each cause's odds against a focus, before the data are seen. Noise is judged by salience. */
const LOG_ODDS: Readonly<Record<Cause, number>> = {
  focus: 0,
  bilateral: 0,
  twoFoci: -1,
  widespread: -1,
  eyes: 0,
  heart: -3,
  electrode: 0,
  electrodes: -1,
  noise: -Infinity,
};
/** A wave this many seconds wide speaks neither for the eyes nor against them. They are mostly slower, but not always. */
const EYE_WIDTH = { even: 0.07, least: -1, most: 3 };
/** In volts, root mean square over the electrodes. Few spikes are larger than this, and many blinks are. */
const EYE_SIZE = { even: 70e-6, most: 6 };
/** Under this salience, half of a wave would be lost in the background, so a second source is likelier a chance burst. */
const EACH_SALIENT = { salience: 1.6, logOdds: -2 };
/**
 * So many electrodes tell two foci apart so well that one dipole could not explain this much of their field. If a pair
 * still fits better, it is likelier fitting the head's errors, with a source under each pole of one tangential dipole.
 */
const ONE_SUFFICES = { rank: 30, fit: 0.9, logOdds: -5 };
/** What the odds of the heart gain when the marks run like a pulse, and when their events cannot be seen singly either. */
const PULSE = { visible: 2, faint: 10 };

/** The probability of each of `CAUSES`, from the field, the wave's size and width, and the marks' timing. */
export function probabilities(
  { observation: { wave, timing, whitener }, peak }: Finding,
  { evidence }: Causes,
): number[] {
  const isWeak = (wave.salience ?? Infinity) < EACH_SALIENT.salience;
  const oneSuffices = whitener.rows.length >= ONE_SUFFICES.rank && peak.goodnessOfFit >= ONE_SUFFICES.fit;
  const slowness = 3 * Math.log(wave.width / EYE_WIDTH.even);
  const largeness = 5 * Math.log(rootMeanSquare(wave.topography[0]) / EYE_SIZE.even);
  const pulse = timing?.isPulseLike ? PULSE[wave.isFaint ? "faint" : "visible"] : 0;
  const fromWave: Partial<Record<Cause, number>> = {
    twoFoci: (isWeak ? EACH_SALIENT.logOdds : 0) + (oneSuffices ? ONE_SUFFICES.logOdds : 0),
    eyes:
      Math.max(EYE_WIDTH.least, Math.min(EYE_WIDTH.most, slowness)) + Math.max(0, Math.min(EYE_SIZE.most, largeness)),
    heart: timing?.lockToEcg ?? pulse,
  };
  const logs = CAUSES.map((cause) => evidence[cause] + LOG_ODDS[cause] + (fromWave[cause] ?? 0));
  return logs.map((log) => Math.exp(log - logSum(logs)));
}

// Epochs in which channels fell silent.
import { listed } from "../words.js";
import { constantStretches } from "./dropouts.js";
import type { Feed } from "./traces.js";

/** In seconds: no live channel stays constant for this long, nor for the second while it is clipped. */
const FLAT = { anywhere: 0.1, atAnExtreme: 0.4 };

/** Of unfiltered samples. */
export function hasFlatStretch(samples: Float64Array, rateHz: number): boolean {
  return constantStretches(samples, FLAT.anywhere * rateHz).some(
    ({ first, end }) =>
      end - first >= Math.min(samples.length, FLAT.atAnExtreme * rateHz) ||
      (samples.some((value) => value < samples[first]) && samples.some((value) => value > samples[first])),
  );
}

/**
 * Why each epoch is set aside, if it is, given which of its channels are flat. A channel that is flat at every mark is a
 * reference, or has no noise. One that is flat at only some has dropped out.
 */
export function flatReasons({ recording, channels }: Feed, flat: readonly boolean[][]): (string | undefined)[] {
  const isLive = channels.map((_, c) => flat.some((epoch) => !epoch[c]));
  return flat.map((epoch) => {
    const names = channels.filter((_, c) => epoch[c] && isLive[c]).map((index) => recording.channels[index].name);
    if (names.length === 0) return undefined;
    return `flat in ${names.length > channels.length / 2 ? "most channels" : listed(names)}`;
  });
}

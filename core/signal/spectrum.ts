import FFT from "fft.js";
import { argMax, centred, inner, type Rows } from "../math/rows.js";
import { isLocalMaximum, median } from "../math/statistics.js";

export interface Spectrum {
  /** Entry k is at k · stepHz. */
  readonly stepHz: number;
  /** One-sided, in V²/Hz. */
  readonly density: Float64Array;
}

/**
 * Welch's mean spectrum of all the rows, which may differ in length: Hann windows of `seconds`, or of the shortest
 * row, overlapping by half and padded to twice their length or more. Windows with a gap (NaN) are passed over.
 */
export function powerSpectrum(rows: Rows, rateHz: number, seconds = 2): Spectrum {
  const length = rows.reduce((least, row) => Math.min(least, row.length), Math.round(seconds * rateHz));
  const size = 2 ** Math.ceil(Math.log2(2 * Math.max(2, length)));
  const fft = new FFT(size);
  const taper = Float64Array.from({ length }, (_, i) => Math.sin((Math.PI * i) / length) ** 2);
  const [input, output] = [new Float64Array(size), new Float64Array(2 * size)];
  const density = new Float64Array(size / 2 + 1);
  let windows = 0;
  for (const row of rows) {
    for (let first = 0; length > 1 && first + length <= row.length; first += Math.ceil(length / 2)) {
      const piece = centred(row.subarray(first, first + length));
      if (!Number.isFinite(piece[0])) continue;
      for (let i = 0; i < length; i++) input[i] = piece[i] * taper[i];
      fft.realTransform(output, input);
      for (let k = 0; k < density.length; k++) density[k] += output[2 * k] ** 2 + output[2 * k + 1] ** 2;
      windows++;
    }
  }
  const factor = windows && 1 / (windows * rateHz * inner(taper, taper));
  return {
    stepHz: rateHz / size,
    density: density.map((power, k) => power * factor * (k === 0 || k === size / 2 ? 1 : 2)),
  };
}

function between({ stepHz, density }: Spectrum, lowHz: number, highHz: number): Float64Array {
  return density.subarray(Math.ceil(lowHz / stepHz), Math.floor(highHz / stepHz) + 1);
}

/** How many times the spectrum at a frequency stands above the higher of its two flanks, 2 to 6 Hz away. */
export function prominence(spectrum: Spectrum, hz: number): number {
  const flanks = [between(spectrum, Math.max(0.5, hz - 6), hz - 2), between(spectrum, hz + 2, hz + 6)];
  const floor = Math.max(...flanks.filter((flank) => flank.length > 0).map(median));
  return spectrum.density[Math.round(hz / spectrum.stepHz)] / floor || 0;
}

/** 50 or 60, if either stands out. */
export function mainsFrequency(spectrum: Spectrum): number | undefined {
  const [at50, at60] = [prominence(spectrum, 50), prominence(spectrum, 60)];
  return Math.max(at50, at60) < 3 ? undefined : at50 > at60 ? 50 : 60;
}

/** The highest peak from 2 to 30 Hz, after weighting by frequency to level the background's 1/f slope. */
export function dominantRhythm(spectrum: Spectrum): number {
  const { stepHz, density } = spectrum;
  const peaks = density.map((power, k) =>
    k * stepHz >= 2 && k * stepHz <= 30 && isLocalMaximum(density, k) ? power * k : 0,
  );
  return argMax(peaks) * stepHz;
}

// Table 3.2 of Pillain's thesis: how far sLORETA misplaces a noiseless dipole, when its potentials come from the series
// and the leadfield from a formulation.
import { FORMULATION_NAMES, type FormulationName } from "../../core/forward/options.js";
import { distance, dot, norm, pointAt } from "../../core/geometry/vector.js";
import { selectGain } from "../../core/inverse/gain.js";
import { makeInverse } from "../../core/inverse/index.js";
import { makeWhitener } from "../../core/inverse/whitener.js";
import { identityRows } from "../../core/math/rows.js";
import { quietTask } from "../../core/task.js";
import { spiralPoints } from "../../testbed/heads.js";
import { peakSources } from "../../testbed/peaks.js";
import { BRAIN_RADIUS, thesisSpheres } from "./spheres.js";

/** By distance from the centre, in metres. */
export const ZONES = [
  { name: "deep", from: 0, to: 0.035 },
  { name: "mid-deep", from: 0.035, to: 0.07 },
  { name: "surface", from: 0.07, to: BRAIN_RADIUS },
  { name: "all", from: 0, to: BRAIN_RADIUS },
];

/** The thesis's DP0P0, D*P0P0 and D*P0P1, zone by zone. */
export const PRINTED: Partial<Record<FormulationName, number[]>> = {
  "double-layer-p0": [0, 0.0313, 0.1117, 0.067],
  "adjoint-double-layer-p0": [0, 0.0089, 0.1044, 0.0532],
  "adjoint-double-layer": [0, 0, 0.0186, 0.0087],
};

const SKULL_RATIO = 30;
const SPACING = 0.01;
/** The facets lie up to a millimetre inside the sphere. */
const MARGIN = 0.002;
/** A prime, so that neighbouring sources get unrelated directions of the spiral. */
const SHUFFLE = 1009;

function grid(): Float64Array {
  const last = Math.ceil(BRAIN_RADIUS / SPACING);
  const steps = Array.from({ length: 2 * last }, (_, k) => (k - last + 0.5) * SPACING);
  const points = steps.flatMap((x) => steps.flatMap((y) => steps.map((z) => [x, y, z] as const)));
  return Float64Array.from(points.filter((point) => norm(point) < BRAIN_RADIUS - MARGIN).flat());
}

/** For each formulation, each signal-to-noise ratio and each zone, the mean error over the brain's radius. */
export async function localizationErrors(snrs: readonly number[]): Promise<Map<FormulationName, number[][]>> {
  const positions = grid();
  const count = positions.length / 3;
  const { exact, solve } = thesisSpheres(SKULL_RATIO, positions);
  const electrodes = Array.from({ length: exact.length / positions.length }, (_, e) => e);
  const directions = spiralPoints(count, 1);
  const patterns = Array.from({ length: count }, (_, source) => {
    const moment = pointAt(directions, (source * SHUFFLE) % count);
    return [Float64Array.from(electrodes, (e) => dot(pointAt(exact, e * count + source), moment))];
  });
  const whitener = makeWhitener(identityRows(electrodes.length), {
    removed: [new Float64Array(electrodes.length).fill(1)],
  });
  const zoneMeans = (peaks: readonly number[]): number[] =>
    ZONES.map(({ from, to }) => {
      const errors = peaks.flatMap((peak, source) => {
        const position = pointAt(positions, source);
        return norm(position) >= from && norm(position) < to ? [distance(position, pointAt(positions, peak))] : [];
      });
      return errors.reduce((sum, error) => sum + error) / errors.length / BRAIN_RADIUS;
    });
  const results = new Map<FormulationName, number[][]>();
  for (const formulation of FORMULATION_NAMES) {
    const gain = selectGain(await solve(formulation), electrodes, "free");
    const rows: number[][] = [];
    for (const snr of snrs) {
      const inverse = await makeInverse(gain, whitener, { method: "sloreta", snr }, quietTask);
      rows.push(zoneMeans(await peakSources(inverse, patterns, quietTask)));
    }
    results.set(formulation, rows);
  }
  return results;
}

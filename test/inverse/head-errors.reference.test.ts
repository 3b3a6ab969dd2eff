import { expect, test } from "vitest";
import { addScaled, cross, distance, normalize, pointAt, scale } from "../../core/geometry/vector.js";
import { withHeadErrors } from "../../core/inverse/uncertainty/head-errors.js";
import { peakPlaces } from "../../core/inverse/uncertainty/peak-search.js";
import { regionDepth, regionOf } from "../../core/inverse/uncertainty/region.js";
import { mean } from "../../core/math/rows.js";
import { seededRandom } from "../../core/math/sampling.js";
import { quietTask } from "../../core/task.js";
import { dipoleField } from "../../testbed/eeg.js";
import { THREE_LAYERS } from "../../testbed/heads.js";
import { peakSources } from "../../testbed/peaks.js";
import { cap, draw, inverseFor, places, sources } from "./sphere-scene.js";

/** A focus on the left, and its exact field at electrodes that have slipped together and moved each by itself. */
function misplaced(seed: number) {
  const random = seededRandom(seed);
  const position = addScaled([-0.058, 0, 0.015], normalize(draw(random, 1)), 0.01 * random.uniform());
  const turn = draw(random, cap.error);
  const worn = places.map(({ name, position: place }) => {
    const moved = addScaled(addScaled(place, cross(turn, normalize(place)), 1), draw(random, cap.error), 1);
    return { name, position: scale(normalize(moved), THREE_LAYERS[2].radius) };
  });
  return { position, potentials: dipoleField(worn, position, scale(normalize(draw(random, 1)), 200e-9)) };
}

test("allowing for misplaced electrodes lessens the miss, and the region then holds the truth", async () => {
  const outcomes = [];
  for (let seed = 0; seed < 20; seed++) {
    const { position, potentials } = misplaced(seed);
    const [plain, allowing] = [await inverseFor(potentials, 0), await inverseFor(potentials, cap.error)];
    const [[before], [source]] = await Promise.all(
      [plain, allowing].map((one) => peakSources(one, [[potentials]], quietTask)),
    );
    const replicates = Array.from({ length: 100 }, () => [potentials]);
    const varied = withHeadErrors(allowing, { source, topography: [potentials], replicates }, cap);
    const peak = pointAt(sources, source);
    const region = regionOf(peak, await peakPlaces(allowing, peak, varied, quietTask));
    outcomes.push({
      before: distance(pointAt(sources, before), position),
      after: distance(peak, position),
      depth: regionDepth(region, position),
    });
  }
  expect(mean(outcomes.map(({ after }) => after))).toBeLessThan(0.8 * mean(outcomes.map(({ before }) => before)));
  expect(outcomes.filter(({ depth }) => depth <= 1).length).toBeGreaterThanOrEqual(17);
  // A region of half the size would hold about 42 % of a normal distribution.
  expect(outcomes.filter(({ depth }) => depth <= 0.5).length).toBeLessThanOrEqual(14);
});

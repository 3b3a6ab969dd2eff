import { expect, test } from "vitest";
import { addScaled, distance, dot, normalize, pointAt, type Vec3 } from "../../core/geometry/vector.js";
import { slopesOn } from "../../core/inverse/sensor-array.js";
import { withHeadErrors } from "../../core/inverse/uncertainty/head-errors.js";
import { peakPlaces } from "../../core/inverse/uncertainty/peak-search.js";
import { addTo, cosine, difference, mean, scaled } from "../../core/math/rows.js";
import { seededRandom } from "../../core/math/sampling.js";
import { quietTask } from "../../core/task.js";
import { capPoints, dipoleField } from "../../testbed/eeg.js";
import { sphereGain, withSkullTimes } from "../../testbed/heads.js";
import { cap, draw, everywhere, implanted, inverseFor, places, positions, sources } from "./sphere-scene.js";

test("the slope of a linear field is its gradient's part along the scalp, and none at an implanted electrode", () => {
  const gradient: Vec3 = [3, -1, 2];
  const field = Float64Array.from(cap.positions, (position) => dot(position, gradient));
  const slopes = slopesOn(positions, implanted.with(0, true))(field);
  expect(slopes[0].gradient).toEqual([0, 0, 0]);
  for (const e of cap.rows.slice(1)) {
    const outward = normalize(cap.positions[e]);
    expect(distance(slopes[e].gradient, addScaled(gradient, outward, -dot(gradient, outward)))).toBeLessThan(0.01);
  }
});

test("peaks are found between the sources", async () => {
  const random = seededRandom(1);
  const truths = Array.from({ length: 20 }, () => addScaled([-0.058, 0, 0.015], draw(random, 0.004), 1));
  const patterns = truths.map((position) => [dipoleField(places, position, draw(random, 1e-7))]);
  const peaks = await peakPlaces(await inverseFor(patterns[0][0], 0), truths[0], patterns, quietTask);
  // The nearest source of this grid lies a mean of 2.4 mm away.
  expect(mean(peaks.map((peak, i) => distance(peak, truths[i])))).toBeLessThan(0.001);
});

test("the skull's replicates change a field as the series does, by as much as the stated factor allows", async () => {
  const source = 300;
  const position = pointAt(sources, source);
  const fieldWith = (factor: number) => {
    const field = dipoleField(places, position, [1e-7, 1e-7, 0], withSkullTimes(factor));
    addTo(field, everywhere, -mean(field));
    return field;
  };
  const potentials = fieldWith(1);
  const inverse = await inverseFor(potentials, 0);
  const point = Float64Array.from(position);
  const leadfield = {
    electrodes: places,
    sources: { positions: point },
    gain: sphereGain(withSkullTimes(2), capPoints(places), point),
  };
  const replicates = Array.from({ length: 400 }, () => [potentials]);
  const skull = { factor: 1.5, other: { ratio: 2, chosen: [source], leadfield } };
  const varied = withHeadErrors(inverse, { source, topography: [potentials], replicates }, { ...cap, error: 0 }, skull);
  const angle = (field: Float64Array) => Math.acos(cosine(field, potentials));
  expect(mean(varied.map(([field]) => Number(angle(field) < angle(fieldWith(1.5)))))).toBeCloseTo(0.95, 1);
  const shape = (field: Float64Array) =>
    difference(scaled(field, Math.hypot(...potentials) / Math.hypot(...field)), potentials);
  expect(Math.abs(cosine(shape(varied[0][0]), shape(fieldWith(1.5))))).toBeGreaterThan(0.98);
});

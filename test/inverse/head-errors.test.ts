import { expect, test } from "vitest";
import { addScaled, cross, distance, dot, normalize, pointAt, scale, type Vec3 } from "../../core/geometry/vector.js";
import { selectGain } from "../../core/inverse/gain.js";
import { makeInverse } from "../../core/inverse/index.js";
import { misplacementVariances, slopesOn, type SensorArray } from "../../core/inverse/sensor-array.js";
import { withHeadErrors } from "../../core/inverse/uncertainty/head-errors.js";
import { peakPlaces } from "../../core/inverse/uncertainty/peak-search.js";
import { regionDepth, regionOf } from "../../core/inverse/uncertainty/region.js";
import { allowingFor, makeWhitener } from "../../core/inverse/whitener.js";
import { addTo, cosine, difference, gram, mean, scaled } from "../../core/math/rows.js";
import { normals, seededRandom, type Random } from "../../core/math/sampling.js";
import { quietTask } from "../../core/task.js";
import {
  CAP_64,
  capPoints,
  dipoleField,
  exactLeadfield,
  shellGrid,
  sphereBackground,
  sphereCap,
} from "../../testbed/eeg.js";
import { sphereGain, THREE_LAYERS, withSkullTimes } from "../../testbed/heads.js";
import { peakSources } from "../../testbed/peaks.js";

const places = sphereCap(CAP_64);
const everywhere = new Float64Array(places.length).fill(1);
const [positions, implanted] = [places.map(({ position }) => position), places.map(() => false)];
const cap: SensorArray = {
  rows: [...places.keys()],
  positions,
  implanted,
  slopesOf: slopesOn(positions, implanted),
  groups: [everywhere],
  error: 0.005,
};
const sources = shellGrid(0.005).filter((_, i, all) => all[i - (i % 3)] < -0.025);
const gain = selectGain(exactLeadfield(places, sources), cap.rows, "free");
/** The noise in a mean of 40 spikes. */
const noise = gram(sphereBackground(places, 20, 100)).map((row) => scaled(row, 1 / 2000 / 40));
const draw = (random: Random, size: number): Vec3 => scale(pointAt(normals(random, 3), 0), size);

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

function inverseFor(potentials: Float64Array, error: number) {
  const whitener = makeWhitener(noise, { removed: cap.groups, signal: potentials });
  const variances = misplacementVariances({ ...cap, error }, [potentials]);
  return makeInverse(gain, allowingFor(whitener, variances), { method: "sloreta" }, quietTask);
}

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

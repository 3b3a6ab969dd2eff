import { pointAt, scale, type Vec3 } from "../../core/geometry/vector.js";
import { selectGain } from "../../core/inverse/gain.js";
import { makeInverse } from "../../core/inverse/index.js";
import { allowingForMisplacement, slopesOn, type SensorArray } from "../../core/inverse/sensor-array.js";
import { makeWhitener } from "../../core/inverse/whitener.js";
import { gram, scaled } from "../../core/math/rows.js";
import { normals, type Random } from "../../core/math/sampling.js";
import { quietTask } from "../../core/task.js";
import { CAP_64, exactLeadfield, shellGrid, sphereBackground, sphereCap } from "../../testbed/eeg.js";

export const places = sphereCap(CAP_64);

export const everywhere = new Float64Array(places.length).fill(1);

export const [positions, implanted] = [places.map(({ position }) => position), places.map(() => false)];

export const cap: SensorArray = {
  rows: [...places.keys()],
  positions,
  implanted,
  slopesOf: slopesOn(positions, implanted),
  groups: [everywhere],
  error: 0.005,
};

export const sources = shellGrid(0.005).filter((_, i, all) => all[i - (i % 3)] < -0.025);

export const gain = selectGain(exactLeadfield(places, sources), cap.rows, "free");

/** The noise in a mean of 40 spikes. */
const noise = gram(sphereBackground(places, 20, 100)).map((row) => scaled(row, 1 / 2000 / 40));

export const draw = (random: Random, size: number): Vec3 => scale(pointAt(normals(random, 3), 0), size);

export function inverseFor(potentials: Float64Array, error: number) {
  const whitener = makeWhitener(noise, { removed: cap.groups });
  return makeInverse(
    gain,
    allowingForMisplacement(whitener, { ...cap, error }, [potentials]),
    { method: "sloreta" },
    quietTask,
  );
}

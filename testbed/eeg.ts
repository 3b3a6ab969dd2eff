import type { Sphere } from "../core/forward/spheres/series.js";
import { icosphere } from "../core/geometry/icosphere.js";
import { TriangleTree } from "../core/geometry/triangle-tree.js";
import { normalize, scale, type Vec3 } from "../core/geometry/vector.js";
import { standardPositions } from "../core/head/montage/standard.js";
import type { Rows } from "../core/math/rows.js";
import { seededRandom } from "../core/math/sampling.js";
import type { Leadfield } from "../core/model/leadfield.js";
import type { Mark, Recording } from "../core/model/recording.js";
import type { NamedPlace } from "../core/signal/eeg.js";
import { backgroundEeg } from "../core/signal/simulate.js";
import { sphereGain, spiralPoints, THREE_LAYERS } from "./heads.js";

export const CAP_19 = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split(" ");
export const CAP_32 = [...CAP_19, ..."F9 F10 T9 T10 P9 P10 FC1 FC2 CP1 CP2 FC5 FC6 Oz".split(" ")];
export const CAP_64 = [
  ...CAP_32,
  ..."AF7 AF3 AFz AF4 AF8 F1 F2 F5 F6 FT7 FT8 FC3 FC4 C1 C2 C5 C6 TP7 TP8 CP3 CP4 CP5 CP6 CPz".split(" "),
  ..."P1 P2 P5 P6 PO7 PO8 POz Iz".split(" "),
];

/** Named electrodes on the outermost of `THREE_LAYERS`, with x to the right and y to the front. */
export function sphereCap(names: readonly string[]): NamedPlace[] {
  const landmarks = {
    nasion: [0, 0.92, -0.38],
    lpa: [-0.92, 0, -0.38],
    rpa: [0.92, 0, -0.38],
    inion: [0, -0.92, -0.38],
  } as const;
  const places = standardPositions(names, new TriangleTree(icosphere(3)), landmarks);
  return names.map((name, e) => ({ name, position: scale(normalize(places[e] ?? [0, 0, 0]), THREE_LAYERS[2].radius) }));
}

export const capPoints = (cap: readonly NamedPlace[]): Float64Array =>
  Float64Array.from(cap.flatMap(({ position }) => position));

/** A lattice between two radii and above z = −25 mm, as a cortex is. */
export function shellGrid(spacing: number, inner = 0.04, outer = 0.078): Float64Array {
  const points: number[] = [];
  const steps = Math.floor(outer / spacing);
  for (let k = Math.ceil(-0.025 / spacing); k <= steps; k++)
    for (let j = -steps; j <= steps; j++)
      for (let i = -steps; i <= steps; i++) {
        const radius = spacing * Math.hypot(i, j, k);
        if (radius >= inner && radius <= outer) points.push(i * spacing, j * spacing, k * spacing);
      }
  return Float64Array.from(points);
}

/** From the series, not from boundary elements. */
export function exactLeadfield(cap: readonly NamedPlace[], positions: Float64Array, normals?: Float64Array): Leadfield {
  return {
    electrodes: cap,
    sources: { positions, normals },
    gain: sphereGain(THREE_LAYERS, capPoints(cap), positions),
  };
}

export function dipoleField(
  cap: readonly NamedPlace[],
  position: Vec3,
  moment: Vec3,
  layers: Sphere[] = THREE_LAYERS,
): Float64Array {
  const gain = sphereGain(layers, capPoints(cap), Float64Array.from(position));
  return Float64Array.from(cap, (_, e) =>
    moment.reduce((sum, component, axis) => sum + component * gain[3 * e + axis], 0),
  );
}

/** 12 µV from three dipoles at each of 100 places through the brain, and 2 µV at each electrode. */
export function sphereBackground(cap: readonly NamedPlace[], seconds: number, rateHz: number, seed = 1): Rows {
  const dipoles = Float64Array.of(...spiralPoints(60, 0.07), ...spiralPoints(40, 0.055));
  const gain = sphereGain(THREE_LAYERS, capPoints(cap), dipoles);
  const fields = cap.map((_, e) => gain.subarray(e * dipoles.length, (e + 1) * dipoles.length));
  return backgroundEeg(fields, { seconds, rateHz, brain: 12e-6, sensor: 2e-6 }, seededRandom(seed));
}

/** One segment from time 0, unless `changes` says otherwise. Segments follow one another in the rows. */
export function memoryRecording(
  names: readonly string[],
  rows: Rows,
  rateHz: number,
  marks: readonly Mark[] = [],
  changes: Partial<Recording> = {},
): Recording {
  const segments = changes.segments ?? [{ start: 0, duration: rows[0].length / rateHz }];
  return {
    path: "memory.edf",
    format: "memory",
    channels: names.map((name) => ({ name, kind: "eeg", rateHz, unit: "V", bad: false })),
    segments,
    marks,
    read({ segment, first, count, channels }) {
      if (first < 0 || first + count > Math.round(segments[segment].duration * rateHz))
        throw new RangeError("Read beyond a segment.");
      const from =
        first + segments.slice(0, segment).reduce((sum, { duration }) => sum + Math.round(duration * rateHz), 0);
      return Promise.resolve(channels.map((channel) => rows[channel].slice(from, from + count)));
    },
    ...changes,
  };
}

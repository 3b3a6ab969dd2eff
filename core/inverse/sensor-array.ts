import { sphereCentre } from "../geometry/sphere.js";
import { addScaled, cross, dot, norm, normalize, scale, subtract, type Vec3 } from "../geometry/vector.js";
import { diagonalRows, type Rows } from "../math/rows.js";
import { scalpSpline } from "../signal/scalp-map.js";
import { allowingFor, type Whitener } from "./whitener.js";

/** The electrodes of a gain's rows. */
export interface SensorArray {
  /** Their rows in the whole leadfield. */
  readonly rows: readonly number[];
  readonly positions: readonly Vec3[];
  readonly implanted: readonly boolean[];
  /** One indicator for each set of them that shares a reference. */
  readonly groups: Rows;
  /** The standard deviation, in metres along each direction on the scalp, of each one's place and of the whole cap's. */
  readonly error: number;
  /** From `slopesOn`, whose spline is built once for all the maps. */
  readonly slopesOf: (potentials: Float64Array) => Slope[];
}

/** `SensorArray.error`, unless the analysis states it. Measured places that were fitted to a template head count as template. */
export const ELECTRODE_ERRORS = { measured: 0.002, template: 0.005 } as const;

/** Where an electrode faces, and how steeply a field changes along the scalp there, in V/m. */
export interface Slope {
  readonly outward: Vec3;
  readonly gradient: Vec3;
}

const LEAST_FOR_A_SPLINE = 4;
/** In metres: the half-step of the differences. */
const STEP = 0.002;
const LEVEL: Slope = { outward: [0, 0, 0], gradient: [0, 0, 0] };

/** Gives the slope of a scalp map at each electrode. Implanted ones are taken to lie where they are said to. */
export function slopesOn(positions: readonly Vec3[], implanted: readonly boolean[]): SensorArray["slopesOf"] {
  const onScalp = [...positions.keys()].filter((e) => !implanted[e]);
  if (onScalp.length < LEAST_FOR_A_SPLINE) return () => positions.map(() => LEVEL);
  const nodes = onScalp.map((e) => positions[e]);
  const centre = sphereCentre(nodes);
  const spline = scalpSpline(nodes, centre);
  return (potentials) => {
    const field = spline(Float64Array.from(onScalp, (e) => potentials[e]));
    return positions.map((position, e) => {
      const offset = subtract(position, centre);
      if (implanted[e] || norm(offset) === 0) return LEVEL;
      const outward = normalize(offset);
      const first = normalize(cross(outward, Math.abs(dot(outward, [1, 0, 0])) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
      const second = cross(outward, first);
      const at = (tangent: Vec3, step: number): number => field(normalize(addScaled(offset, tangent, step)));
      const along = (tangent: Vec3): number => (at(tangent, STEP) - at(tangent, -STEP)) / (2 * STEP);
      return { outward, gradient: addScaled(scale(first, along(first)), second, along(second)) };
    });
  };
}

/** For each electrode, the variance in V² that its uncertain place adds to a topography's maps, summed over them. */
export function misplacementVariances(sensors: SensorArray, topography: Rows): Float64Array {
  const variances = new Float64Array(sensors.positions.length);
  for (const slopes of topography.map(sensors.slopesOf))
    slopes.forEach(({ gradient }, e) => (variances[e] += (sensors.error * norm(gradient)) ** 2));
  return variances;
}

/**
 * The whitener that also counts that misplacement as noise. A regularised inverse allows for the brain's background
 * twice, in the noise and in its prior of the sources. So the misplacement is doubled too, to keep its weight.
 */
export function allowingForMisplacement(whitener: Whitener, sensors: SensorArray, topography: Rows): Whitener {
  if (sensors.error === 0) return whitener;
  return allowingFor(
    whitener,
    diagonalRows(misplacementVariances(sensors, topography).map((variance) => 2 * Math.sqrt(variance))),
  );
}

import type { Vec3 } from "../geometry/vector.js";

/** The nasion, the left and right preauricular points, and the inion. */
export interface Landmarks {
  readonly nasion: Vec3;
  readonly lpa: Vec3;
  readonly rpa: Vec3;
  readonly inion?: Vec3;
}

export const FIDUCIALS = ["nasion", "lpa", "rpa"] as const;

/** On the Colin27 head, in metres, to the nearest millimetre of those that FieldTrip's 10-05 template uses. */
export const MNI_LANDMARKS: Required<Landmarks> = {
  nasion: [0, 0.087, -0.04],
  lpa: [-0.086, -0.02, -0.048],
  rpa: [0.086, -0.02, -0.048],
  inion: [0, -0.119, -0.023],
};

const NAMES: readonly [keyof Landmarks, RegExp][] = [
  ["nasion", /^(fid)?(nasion|nas|nz|na)$/],
  ["lpa", /^((fid)?(lpa|lhj|left(ear|(pre|peri)?auricular(point)?)?)|fidt9)$/],
  ["rpa", /^((fid)?(rpa|rhj|right(ear|(pre|peri)?auricular(point)?)?)|fidt10)$/],
  ["inion", /^(fid)?(inion|ini|iz)$/],
];

/** "Nz" and "Iz" also name electrodes. */
export function landmarkNamed(label: string): keyof Landmarks | undefined {
  const key = label.toLowerCase().replace(/^spm|[^a-z\d]/g, "");
  return NAMES.find(([, pattern]) => pattern.test(key))?.[0];
}

export function hasFiducials(landmarks: Partial<Landmarks> | undefined): landmarks is Landmarks {
  return FIDUCIALS.every((name) => landmarks?.[name] !== undefined);
}

export function mapLandmarks<Some extends Partial<Landmarks>>(landmarks: Some, move: (point: Vec3) => Vec3): Some {
  const given = Object.entries<Vec3 | undefined>(landmarks);
  return Object.fromEntries(given.flatMap(([name, point]) => (point ? [[name, move(point)]] : []))) as Some;
}

import type { Vec3 } from "../geometry/vector.js";

/** Where an electrode picks up the potential. */
export type Contact =
  /** On a head triangle, with the barycentric weights of its three corners. */
  | { readonly kind: "surface"; readonly triangle: number; readonly weights: Vec3 }
  /** At its position, inside a conducting tissue. */
  | { readonly kind: "volume"; readonly tissue: number };

export interface Electrode {
  readonly type: "eeg";
  readonly name: string;
  /** In metres, after projection. */
  readonly position: Vec3;
  /** How far projection moved it, in metres. */
  readonly displacement: number;
  readonly implanted: boolean;
  readonly contact: Contact;
}

/** What measures a source's field. A forward method turns each into a load, by reciprocity. */
export type Sensor = Electrode;

/** For each type of sensor, whether its values mean something only against a reference, as potentials do. */
export const NEEDS_REFERENCE: Readonly<Record<Sensor["type"], boolean>> = { eeg: true };

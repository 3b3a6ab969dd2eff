import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { applyAffine, type Affine } from "../../geometry/affine.js";
import { extent, meanPoint } from "../../geometry/bounds.js";
import { IDENTITY, type Matrix3 } from "../../geometry/matrix3.js";
import type { Mesh } from "../../geometry/mesh.js";
import { sphereCentre } from "../../geometry/sphere.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { addScaled, distance, dot, pointsOf, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { median } from "../../math/statistics.js";
import { FIDUCIALS, hasFiducials, type Landmarks } from "../../model/landmarks.js";
import { inMm, type LengthUnit } from "../../units.js";
import { headAxes } from "./axes.js";
import type { NamedPair } from "./name-fit.js";

/** The scalp electrodes of a file, in metres, in any frame. */
export interface Cap {
  readonly file: string;
  /** What the file's numbers were read as. */
  readonly unit: LengthUnit;
  readonly names: readonly string[];
  readonly points: readonly Vec3[];
  readonly fiducials: Partial<Landmarks>;
  /** Further points that were digitised on the scalp. */
  readonly headShape: readonly Vec3[];
  /** The right, front and top among the points, where the file's format or its named frame says. */
  readonly axes?: Matrix3;
}

/** The head that a cap goes on. */
export interface Wearer {
  readonly scalp: TriangleTree;
  /** The longest side of the scalp's bounding box. */
  readonly size: number;
  readonly landmarks?: Landmarks;
}

/**
 * Whether the dome of the head is above the landmarks. Halfway up the head reaches far behind the ears; as far down
 * there is only a neck, or nothing. Where both look alike, as on a sphere, the landmarks are believed.
 */
function crownIsUp(scalp: TriangleTree, ears: Vec3, [right, front, up]: Matrix3, span: number): boolean {
  const room = (side: number): number => {
    const origin = addScaled(ears, up, 0.4 * side * span);
    const reach = (direction: Vec3): number => scalp.ray(origin, direction)?.distance ?? 0;
    return reach(scale(front, -1)) * (reach(right) + reach(scale(right, -1)));
  };
  return room(1) >= 0.7 * room(-1);
}

/** Refuses landmarks that are off this scalp, or whose ears are swapped. */
export function wearerOf(mesh: Mesh, landmarks?: Landmarks): Wearer {
  const wearer = { scalp: new TriangleTree(mesh), size: extent(mesh.vertices), landmarks };
  if (!landmarks) return wearer;
  const refusal = (cause: string): InputError =>
    new InputError({
      file: "landmarks",
      cause,
      ...advise`Give the nasion and the ear points${by("landmarks")} in the frame and unit of the head.`,
    });
  for (const [name, point] of Object.entries<Vec3 | undefined>({ ...landmarks })) {
    const gap = point ? wearer.scalp.distance(...point) : 0;
    if (!(gap < 0.15 * wearer.size)) throw refusal(`The ${name} lies ${inMm(gap)} from the scalp.`);
  }
  const { axes, centre } = headAxes(landmarks);
  const apart = Math.min(distance(landmarks.lpa, landmarks.rpa), dot(subtract(landmarks.nasion, centre), axes[1]));
  if (!(apart > 0.15 * wearer.size)) throw refusal("The nasion and the ear points lie too near to one line.");
  if (!crownIsUp(wearer.scalp, centre, axes, distance(landmarks.lpa, landmarks.rpa))) {
    throw refusal(
      "By these landmarks the head is upside down: the ear points are swapped, or a landmark is far too high.",
    );
  }
  return wearer;
}

export function sphereOf(points: readonly Vec3[]): { centre: Vec3; radius: number } {
  const centre = sphereCentre(points, Infinity);
  return { centre, radius: median(points.map((point) => distance(point, centre))) };
}

/** The sphere that fits the scalp above the ears. */
export function crownOf({ scalp, landmarks }: Wearer): { centre: Vec3; radius: number } {
  const { axes, centre } = landmarks ? headAxes(landmarks) : { axes: IDENTITY, centre: meanPoint(scalp.mesh.vertices) };
  return sphereOf(pointsOf(scalp.mesh.vertices).filter((vertex) => dot(subtract(vertex, centre), axes[2]) >= 0));
}

/** Empty unless both have all three. */
export function fiducialPairs({ fiducials }: Cap, { landmarks }: Wearer): NamedPair[] {
  if (!hasFiducials(fiducials) || !landmarks) return [];
  return FIDUCIALS.map((name) => ({ name, from: fiducials[name], to: landmarks[name] }));
}

/** Whether the nose points over 45° another way in the cap's stated axes than by the head's landmarks. */
export function facesElsewhere({ axes }: Cap, { landmarks }: Wearer): boolean {
  return axes !== undefined && landmarks !== undefined && dot(axes[1], headAxes(landmarks).axes[1]) < Math.SQRT1_2;
}

export const IF_NOT_OWN = advise`If they were not measured on this head, have them scaled to it${by("electrodes.align", "scaled")}.`;
export const GIVE_MENDED_FILE = advise`Then give the mended file${by("electrodes")}.`;

/** The largest median gap, as a share of the head's size, at which a cap is on the head: about 7 mm. */
export const LOOSE_CAP = 0.035;

export function medianGap(points: readonly Vec3[], affine: Affine, scalp: TriangleTree): number {
  return median(points.map((point) => scalp.distance(...applyAffine(affine, point))));
}

import { IDENTITY, type Matrix3 } from "../../geometry/matrix3.js";
import { sphereCentre } from "../../geometry/sphere.js";
import { add, cross, dot, norm, normalize, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { headAxes } from "../../head/montage/axes.js";
import type { Landmarks } from "../../model/landmarks.js";
import { electrodeKey } from "../../model/names/labels.js";
import type { NamedPlace } from "../../signal/eeg.js";
import type { Task } from "../../task.js";

/** Which way the patient faces in the head's frame. */
export interface HeadAxes {
  /** Unit vectors to the patient's right, front and top, for pictures: the frame's own axes, if they are near. */
  readonly rows: Matrix3;
  /** To the right exactly. A head that is turned in its frame has its midline askew, and sides must follow it. */
  readonly right: Vec3;
  /** False when nothing showed it, and x, y, z were taken as right, front and top. */
  readonly known: boolean;
}

export const UNKNOWN_AXES: HeadAxes = { rows: IDENTITY, right: IDENTITY[0], known: false };

const LEFT_AND_RIGHT = "Fp1 Fp2,AF7 AF8,F7 F8,F3 F4,FC5 FC6,T7 T8,C3 C4,CP5 CP6,P7 P8,P3 P4,PO7 PO8,O1 O2";
const BACK_AND_FRONT = "O1 Fp1,O2 Fp2,P7 F7,P8 F8,P3 F3,P4 F4,Pz Fz,Oz Fpz,PO7 AF7,PO8 AF8,CP5 FC5,CP6 FC6";

/** The direction from the first to the second of each pair, if at least two pairs are there and they agree. */
function directionOf(pairs: string, electrodes: readonly NamedPlace[]): Vec3 | undefined {
  const places = new Map(electrodes.map(({ name, position }) => [electrodeKey(name), position]));
  const directions = pairs.split(",").flatMap((pair) => {
    const [from, to] = pair.split(" ").map((name) => places.get(electrodeKey(name)));
    return from && to ? [normalize(subtract(to, from))] : [];
  });
  const sum = directions.reduce(add, [0, 0, 0]);
  return directions.length >= 2 && norm(sum) > 0.9 * directions.length ? normalize(sum) : undefined;
}

/** From the middle of the head towards the middle of the cap. */
export function capDirection(positions: readonly Vec3[]): Vec3 {
  const centre = sphereCentre(positions);
  return scale(positions.map((position) => normalize(subtract(position, centre))).reduce(add), 1 / positions.length);
}

/** Axes whose top is the cap's. Which of the others is the front is not known. */
export function upright(positions: readonly Vec3[]): Matrix3 {
  const top = normalize(capDirection(positions));
  const right = normalize(cross(IDENTITY[Math.abs(top[1]) < 0.5 ? 1 : 0], top));
  return [right, cross(top, right), top];
}

/** A head lies a little askew in its frame. The frame's own axis is kept when it is that near. */
function snapped(direction: Vec3): Vec3 {
  const axes = IDENTITY.flatMap((axis) => [axis, scale(axis, -1)]);
  return axes.find((axis) => dot(axis, direction) > 0.85) ?? direction;
}

/** The right and front that the names show, unless they are the mirror image of a cap. */
function namedAxes(electrodes: readonly NamedPlace[]): readonly [Vec3, Vec3] | undefined {
  const [right, front] = [directionOf(LEFT_AND_RIGHT, electrodes), directionOf(BACK_AND_FRONT, electrodes)];
  if (!right || !front) return undefined;
  return dot(cross(right, front), capDirection(electrodes.map(({ position }) => position))) < -0.15
    ? undefined
    : [right, front];
}

/** From the landmarks, or else the electrodes' names. An image's frame is right, front, top by definition. */
export function findAxes(
  electrodes: readonly NamedPlace[],
  { landmarks, hasImage }: { landmarks?: Landmarks; hasImage: boolean },
  task: Task,
): HeadAxes {
  const found = landmarks ? headAxes(landmarks).axes : namedAxes(electrodes);
  if (!found) return { ...UNKNOWN_AXES, known: hasImage };
  const x = snapped(found[0]);
  const z = normalize(cross(x, snapped(found[1])));
  if (hasImage && (x[0] < 0.5 || z[2] < 0.5)) {
    task.warn(
      "The head's right and top are not along +x and +z, as an MRI's are. The meshes and the images seem to be in " +
        "different frames, so the slices and the names of regions may be wrong.",
    );
  }
  return { rows: [x, cross(z, x), z], right: found[0], known: true };
}

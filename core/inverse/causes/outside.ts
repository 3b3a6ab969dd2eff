// The scalp maps of the eyes and the heart. Both lie outside the skull, so plain dipole fields describe them well.
import { applyMatrix, multiply, transpose, turnAbout, type Matrix3 } from "../../geometry/matrix3.js";
import { add, addScaled, distance, dot, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { addTo, scaled, type Rows } from "../../math/rows.js";

/** Where a face is. Metres; the axes point to the right, the front and the top. */
export interface Face {
  readonly nasion: Vec3;
  readonly axes: Matrix3;
  /** The head's size, as a share of an adult's. */
  readonly size: number;
}

/** From the nasion to the centre of the right eyeball, in an adult. */
const EYE: Vec3 = [0.032, -0.025, 0];
/** The eyes may lie this much farther forward or higher, as caps sit differently and the lids carry a blink's current. */
const EYE_SHIFTS = [-0.012, 0, 0.012];
/** How much the two eyes' moments differ. */
const DISCONJUGATE = 0.3;
/** How far the orbits' roof reaches from the point between the eyes. */
const ORBITS = 0.045;
/** From the nasion to where the heart's current enters the head. */
const NECK: Vec3 = [0, -0.09, -0.16];

const inHead = ({ nasion, axes, size }: Face, offset: Vec3): Vec3 =>
  addScaled(nasion, applyMatrix(transpose(axes), offset), size);

/** p · r / |r|³ at each electrode. */
function dipoleMap(electrodes: readonly Vec3[], place: Vec3, moment: Vec3): Float64Array {
  return Float64Array.from(electrodes, (at) => dot(moment, subtract(at, place)) / distance(at, place) ** 3);
}

/**
 * Each eye is a dipole from retina to cornea. A blink or a glance adds the same moment to both, in any direction. Gives
 * the columns of that model for each place that the eyes may have.
 */
export function eyeModels(electrodes: readonly Vec3[], face: Face): Rows[] {
  const shifts = EYE_SHIFTS.flatMap((forward) => EYE_SHIFTS.map((up): Vec3 => [0, forward, up]));
  return shifts.map((shift) => {
    const eyes = [-1, 1].map((side) => inHead(face, add([side * EYE[0], EYE[1], EYE[2]], shift)));
    return face.axes.flatMap((axis) => {
      const [left, right] = eyes.map((eye) => dipoleMap(electrodes, eye, axis));
      const [together, apart] = [left.slice(), scaled(left, DISCONJUGATE)];
      addTo(together, right);
      addTo(apart, right, -DISCONJUGATE);
      return [together, apart];
    });
  });
}

/** Whether a source lies over the orbits. Their roof is thin, so the eyes' field can pass for that of such a source. */
export function isOverOrbits(place: Vec3, face: Face): boolean {
  return distance(place, inHead(face, [0, EYE[1], EYE[2]])) < ORBITS * face.size;
}

/** The heart is far away, so its field is that of a dipole low in the neck. */
export function heartModel(electrodes: readonly Vec3[], face: Face): Rows {
  return face.axes.map((axis) => dipoleMap(electrodes, inHead(face, NECK), axis));
}

/** In metres: the radius of the sphere through an adult's cap. */
const ADULT_RADIUS = 0.092;
/** Seen from that sphere's centre, the nasion lies about this many degrees below the front. */
const NASION_DEPRESSIONS = [10, 25, 40];
const HEADINGS = 16;

/**
 * The face, or without a nasion each that the head may have. `axes` may be tilted; if they are not `known`, only their
 * top is, and the face may look any way.
 */
export function possibleFaces(
  { centre, radius }: { centre: Vec3; radius: number },
  { axes, known, nasion }: { axes: Matrix3; known: boolean; nasion?: Vec3 },
): Face[] {
  const size = radius / ADULT_RADIUS;
  if (nasion) return [{ nasion, axes, size }];
  const headings = Array.from({ length: known ? 1 : HEADINGS }, (_, k) => turnAbout(2, (360 * k) / HEADINGS));
  return headings.flatMap((heading) =>
    NASION_DEPRESSIONS.map((degrees) => {
      const facing = multiply(heading, axes);
      const angle = (degrees * Math.PI) / 180;
      const toNasion = addScaled(scale(facing[1], Math.cos(angle)), facing[2], -Math.sin(angle));
      return { nasion: addScaled(centre, toNasion, radius), axes: facing, size };
    }),
  );
}

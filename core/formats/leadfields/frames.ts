import { InputError } from "../../errors.js";
import { applyAffine, transformPoints, turnVectors, type Affine } from "../../geometry/affine.js";
import { applyMatrix, type Matrix3 } from "../../geometry/matrix3.js";
import { add, addScaled, cross, dot, norm, normalize, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import type { Landmarks } from "../../model/landmarks.js";
import type { Leadfield } from "../../model/leadfield.js";

function frameAt(origin: Vec3, axes: Matrix3): Affine {
  if (!axes.flat().every(Number.isFinite) || norm(cross(axes[0], axes[1])) < 0.999) {
    throw new InputError({
      file: "landmarks",
      cause: "The nasion and the two ear points lie on one line, so they span no head frame.",
      remedy: "Correct them in the study, or leave them out.",
    });
  }
  return { linear: axes, shift: scale(applyMatrix(axes, origin), -1) };
}

/** To MNE's head frame: x through both ear points to the right, y through the nasion at a right angle to x, z up. */
export function toNeuromagFrame({ nasion, lpa, rpa }: Landmarks): Affine {
  const x = normalize(subtract(rpa, lpa));
  const origin = addScaled(lpa, x, dot(subtract(nasion, lpa), x));
  const y = normalize(subtract(nasion, origin));
  return frameAt(origin, [x, y, cross(x, y)]);
}

/** To Brainstorm's SCS: from midway between the ear points, x to the nasion, y to the left, z up. */
export function toSubjectFrame({ nasion, lpa, rpa }: Landmarks): Affine {
  const origin = scale(add(lpa, rpa), 0.5);
  const x = normalize(subtract(nasion, origin));
  const z = normalize(cross(x, subtract(lpa, rpa)));
  return frameAt(origin, [x, cross(z, x), z]);
}

/** The same leadfield after a rigid change of frame. A source's three gains are the components of one vector. */
export function inFrame({ electrodes, sources, gain }: Leadfield, change: Affine): Leadfield {
  return {
    electrodes: electrodes.map(({ name, position }) => ({ name, position: applyAffine(change, position) })),
    sources: {
      ...sources,
      positions: transformPoints(change, sources.positions),
      normals: sources.normals && turnVectors(change, sources.normals),
    },
    gain: turnVectors(change, gain),
  };
}

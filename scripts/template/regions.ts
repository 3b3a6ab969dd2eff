import type { Vec3 } from "../../core/geometry/vector.js";
import * as border from "./borders.js";

export const REGIONS = [
  "frontal lobe",
  "frontal lobe (orbital)",
  "parietal lobe",
  "occipital lobe",
  "temporal lobe (lateral)",
  "temporal lobe (inferior)",
  "temporal lobe (pole)",
  "temporal lobe (mesial)",
  "cingulate gyrus",
  "insula",
  "deep grey or white matter",
] as const;
export type Region = (typeof REGIONS)[number];

/** MRIcron's map of Brodmann areas strays across sulci, so it decides only where no sulcus does. */
const ORBITAL_AREAS = [11, 25, 38, 47];

// In MNI millimetres.
const POLE_FROM_Y = 7;
const HIPPOCAMPUS_TO_Y = -42;
const CINGULATE_TO_Y = -52;
const CINGULATE_TO_X = 16;
/** Nearer the midline than this, under the Sylvian fissure, lie the midbrain and the pituitary. */
const TEMPORAL_FROM_X = 13;

function temporalRegion(lateral: number, y: number, z: number): Region {
  if (y > POLE_FROM_Y) return "temporal lobe (pole)";
  if (y > HIPPOCAMPUS_TO_Y && lateral < border.collateralSulcus(y, z)) return "temporal lobe (mesial)";
  return z < border.inferiorTemporalSulcus(y, lateral) ? "temporal lobe (inferior)" : "temporal lobe (lateral)";
}

/** The region of a point of Colin27's cerebrum, in MNI millimetres, that lies in the given Brodmann area. */
export function regionOf([x, y, z]: Vec3, area: number): Region {
  const lateral = Math.abs(x);
  if (y < border.occipitalFront(z, lateral)) return "occipital lobe";

  const isBehindSplenium = y < HIPPOCAMPUS_TO_Y && lateral < 28 && z > 0;
  const isUnderSylvian = z < border.sylvianFissure(y, x) && !isBehindSplenium;
  if (isUnderSylvian && lateral > TEMPORAL_FROM_X) return temporalRegion(lateral, y, z);
  if (isUnderSylvian && y < -32) return "temporal lobe (mesial)";

  const isPituitary = lateral < TEMPORAL_FROM_X && y < 14 && z < -19;
  if (isPituitary) return "deep grey or white matter";

  const isSubcallosal = lateral < 5 && y > 10 && z < -2;
  if (lateral >= border.claustrum(y)) {
    if (lateral < border.insularFace(y, z)) return "insula";
  } else if (z > border.deepFloor(y) && z < border.deepTop(y) && !isSubcallosal) return "deep grey or white matter";

  const isMedial = lateral < CINGULATE_TO_X && y > CINGULATE_TO_Y && z > -4;
  if (isMedial && z < border.cingulateSulcus(y)) return "cingulate gyrus";
  if (y < border.centralSulcus(z, x)) return "parietal lobe";
  return z < -10 || (z < 0 && ORBITAL_AREAS.includes(area)) ? "frontal lobe (orbital)" : "frontal lobe";
}

import { HINDBRAIN } from "../../core/anatomy/atlas.js";
import { fieldOf, maskOf, nodePosition, type Lattice } from "../../core/anatomy/lattice/lattice.js";
import { body, largestPart } from "../../core/anatomy/lattice/morphology.js";
import { watershed } from "../../core/anatomy/lattice/watershed.js";
import type { Sampler } from "../../core/anatomy/sample.js";
import { scale, type Vec3 } from "../../core/geometry/vector.js";

/** The Brodmann areas of each region. In MRIcron's map, 48 is the insula with all that surrounds it. */
const REGIONS = {
  "frontal lobe": [4, 6, 8, 9, 10, 44, 45, 46],
  "frontal lobe (orbital)": [11, 25, 47],
  "parietal lobe": [1, 2, 3, 5, 7, 39, 40, 43],
  "occipital lobe": [17, 18, 19],
  "temporal lobe (lateral)": [21, 22, 41, 42],
  "temporal lobe (inferior)": [20, 37],
  "temporal lobe (pole)": [38],
  "temporal lobe (mesial)": [27, 28, 34, 35, 36],
  "cingulate gyrus": [23, 24, 26, 29, 30, 32],
  insula: [48],
  "deep grey or white matter": [],
} satisfies Record<string, number[]>;
type Region = keyof typeof REGIONS;

const REGION_NAMES = Object.keys(REGIONS) as Region[];
const NAMES = [...["left", "right"].flatMap((side) => REGION_NAMES.map((name) => `${side} ${name}`)), HINDBRAIN];
export const LOBE_NAMES = Object.fromEntries(NAMES.map((name, i) => [i + 1, name]));

/** The map's areas are drawn coarsely. Where they cross a lobe's border, the MNI position, in mm, decides. */
function regionOf(area: number, [x, y, z]: Vec3): Region | undefined {
  const lateral = Math.abs(x);
  // The stalk and the gland of the pituitary would otherwise join the temporal lobes.
  if (lateral < 13 && y > -12 && y < 12 && z < -21) return "deep grey or white matter";
  if (area === 0)
    return lateral < 28 && y > -35 && y < 22 && z > -6 && z < 22 ? "deep grey or white matter" : undefined;
  // Toward the midline, areas run into the caudate nucleus, the hypothalamus and the midbrain.
  if ((area === 25 && z > -4 && lateral > 6) || (lateral < 11 && y > -34 && y < 4 && z < 0))
    return "deep grey or white matter";
  if (area === 47 && lateral < 40 && y < 27 && z > -12) return "insula";
  if ([20, 21, 36].includes(area) && y > 7) return "temporal lobe (pole)";
  // The opercula are left to the lobes on their own side of the Sylvian fissure.
  if (area === 48 && lateral < 30) return "deep grey or white matter";
  if (area === 48 && (lateral > 44 || z > 18 || y < -26)) return undefined;
  // The hippocampus lies in areas 20 and 37, and the back of the parahippocampal gyrus in 30.
  if ([20, 37].includes(area) && lateral < 38 && y > -42 && z > -34.5 - 0.55 * y) return "temporal lobe (mesial)";
  if (area === 30 && z < 0) return "temporal lobe (mesial)";
  return REGION_NAMES.find((name) => (REGIONS[name] as number[]).includes(area));
}

/**
 * A region for every node of Colin27's brain. `tissue` is the T1 within the brain as a share of white matter's
 * intensity, and 0 in CSF and outside.
 */
export function labelLobes(lattice: Lattice, tissue: Float32Array, brodmann: Sampler): Float32Array {
  const inMm = (node: number): Vec3 => scale(nodePosition(lattice, node), 1e3);
  // Flooding from the two bodies of white matter, brightest first, parts them at the dark tentorium.
  const low = maskOf(lattice, (node) => tissue[node] > 0.92 && inMm(node)[2] < -20);
  const pons = largestPart(lattice, low);
  const isCerebrum = (node: number): boolean => tissue[node] > 0.92 && inMm(node)[2] > -8;
  const parts = fieldOf(lattice, (_, node) => (pons[node] ? 2 : isCerebrum(node) ? 1 : 0));
  watershed(lattice, parts, tissue);
  // The flood also runs from the pons along nerves and vessels, onto the mesial temporal lobes.
  const trunk = body(
    lattice,
    maskOf(lattice, (node) => parts[node] === 2),
    0.004,
  );
  parts.forEach((part, node) => {
    if (part === 2 && !trunk[node] && inMm(node)[1] > -30) parts[node] = 0;
  });

  const labels = fieldOf(lattice, (point, node) => {
    if (parts[node] === 2) return NAMES.length;
    const region = parts[node] === 1 ? regionOf(brodmann(point), inMm(node)) : undefined;
    return region ? 1 + REGION_NAMES.indexOf(region) : 0;
  });
  const isSpread = (label: number): boolean => ![HINDBRAIN, "left insula"].includes(NAMES[label - 1]);
  const lobes = labels.map((label) => (isSpread(label) ? label : 0));
  watershed(
    lattice,
    lobes,
    maskOf(lattice, (node) => parts[node] === 1 && labels[node] === 0),
  );
  return fieldOf(lattice, (point, node) => {
    const label = labels[node] || lobes[node];
    return label > 0 && label < NAMES.length && point[0] > 0 ? label + REGION_NAMES.length : label;
  });
}

import { meanPoint } from "../../../geometry/bounds.js";
import type { Vec3 } from "../../../geometry/vector.js";
import { thinned } from "../../../math/sampling.js";
import { quantile } from "../../../math/statistics.js";
import { maskOf, maskVolume, nodePosition, nodesOf, type Lattice, type Mask } from "../../lattice/lattice.js";
import { dilate, distanceTo, erode, largestPart } from "../../lattice/morphology.js";

/** Fluid where a brain would be: a resection, an old infarct or a cyst. */
export interface Cavity {
  readonly mask: Mask;
  /** In m³, of the part that the brain's envelope leaves out. */
  readonly volume: number;
  readonly position: Vec3;
}

/** An image on a lattice, and two of its levels, all as shares of white matter's intensity. */
export interface FlatImage {
  readonly flat: Float32Array;
  readonly air: number;
  readonly grey: number;
}

// Lengths in metres.
const VENTRICLE_DEPTH = 0.015;
const THICKER_THAN_BONE = 0.005;
const BESIDE_BRAIN = 0.005;
/** In m³. */
const LEAST_VOLUME = 3e-6;
/** The share of a cavity that lies beside the brain. An eye, which is as dark, has none. */
const LEAST_CONTACT = 0.1;
/** With less than this between them, CSF cannot be told from the air in the sinuses. */
const LEAST_CONTRAST = 0.08;

/** What is as bright as the ventricles, outside the brain and no nearer to the skin than the brain comes. */
function fluidOutside(lattice: Lattice, { flat, air, grey }: FlatImage, envelope: Mask, depth: Float32Array): Mask {
  const lowest = (values: Float32Array, within: Mask, share: number): number =>
    quantile(
      thinned(nodesOf(within)).map((node) => values[node]),
      share,
    );
  const csf = lowest(flat, erode(lattice, envelope, VENTRICLE_DEPTH), 0.01);
  const [darkest, brightest] = [csf - 0.35 * (csf - air), csf + 0.25 * (grey - csf)];
  const shallowest = lowest(depth, envelope, 0.01) - lattice.step;
  const isClear = csf - air > LEAST_CONTRAST;
  return maskOf(
    lattice,
    (node) => isClear && depth[node] > shallowest && flat[node] > darkest && flat[node] < brightest,
  );
}

/** The cavities that open onto the skull, which would otherwise follow the brain into them. `depth` is under the skin. */
export function findCavities(lattice: Lattice, image: FlatImage, envelope: Mask, depth: Float32Array): Cavity[] {
  const cores = erode(lattice, fluidOutside(lattice, image, envelope, depth), THICKER_THAN_BONE);
  const cavities: Cavity[] = [];
  let fromBrain: Float32Array | undefined;
  while (cores.includes(1)) {
    const core = largestPart(lattice, cores);
    for (const node of nodesOf(core)) cores[node] = 0;
    const whole = dilate(lattice, core, THICKER_THAN_BONE);
    if (maskVolume(lattice, whole) < LEAST_VOLUME) break;
    const mask = maskOf(lattice, (node) => whole[node] && !envelope[node]);
    const [nodes, volume] = [nodesOf(mask), maskVolume(lattice, mask)];
    const away = (fromBrain ??= distanceTo(lattice, envelope));
    const contact = nodes.filter((node) => away[node] < BESIDE_BRAIN).length / nodes.length;
    if (volume >= LEAST_VOLUME && contact >= LEAST_CONTACT)
      cavities.push({ mask, volume, position: meanPoint(nodes.flatMap((node) => nodePosition(lattice, node))) });
  }
  return cavities;
}

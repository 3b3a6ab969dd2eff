import { InputError } from "../../errors.js";
import { applyAffine, transformPoints, type Affine } from "../../geometry/affine.js";
import { pickPoints } from "../../geometry/bounds.js";
import { pointAt, type Vec3 } from "../../geometry/vector.js";
import { columnsOf, copy, rowMajor, type Matrix } from "../../linalg/matrix.js";
import { bucketed } from "../../math/groups.js";
import type { Model } from "../../model/model.js";
import type { Sensor } from "../../model/sensor.js";
import type { PlacedSources } from "../../model/sources.js";
import { MAX_SHARED_WORDS, sharedBuffer } from "../../parallel/shared-memory.js";
import { share, type Progress } from "../../parallel/team.js";
import type { Thread } from "../../parallel/thread.js";
import type { Discretization } from "./formulation.js";
import { layerGradients } from "./gradient.js";

/** Bounds the memory that the panels' densities take. */
const SENSORS_AT_ONCE = 128;

/** Before any solving: a source needs a Green's function around it. */
export function checkSourceTissues({ head, sources }: Model, { fields }: Discretization): void {
  const stray = sources.tissues.findIndex((tissue) => !fields[tissue]);
  if (stray < 0) return;
  throw new InputError({
    file: "sources",
    cause: `Source ${stray + 1} lies in "${head.tissues[sources.tissues[stray]].name}", where this head and formulation cannot have one.`,
    remedy:
      "Remove the sources there, or use the symmetric formulation and give the tissue one conductivity or a tensor.",
    position: pointAt(sources.positions, stray),
  });
}

/** The part of a sensor's potential that it makes by itself, strength / distance, in a medium's coordinates. */
interface Charge {
  readonly position: Vec3;
  readonly strength: number;
}

/** Adds each charge's own gradient to its layers', and writes the sum to its row of `out`, at the sources `members`. */
// prettier-ignore
function writeGradients(
  { order, field }: ReturnType<typeof layerGradients>,
  charges: readonly Charge[],
  { positions, members, map }: { positions: Float64Array; members: Int32Array; map: Affine },
  out: Float64Array,
): void {
  const [[xx, xy, xz], [, yy, yz], [, , zz]] = map.linear;
  const width = out.length / charges.length;
  for (let i = 0, at = 0; i < order.length; i++) {
    const source = 3 * order[i];
    for (let k = 0; k < charges.length; k++, at += 3) {
      const { position, strength } = charges[k];
      let x = field.data[at], y = field.data[at + 1], z = field.data[at + 2];
      if (strength !== 0) {
        const dx = position[0] - positions[source], dy = position[1] - positions[source + 1], dz = position[2] - positions[source + 2];
        const factor = strength / Math.sqrt(dx * dx + dy * dy + dz * dz) ** 3;
        x += factor * dx; y += factor * dy; z += factor * dz;
      }
      // Back from the medium's coordinates, by its symmetric map.
      const to = k * width + 3 * members[order[i]];
      out[to] = xx * x + xy * y + xz * z;
      out[to + 1] = xy * x + yy * y + yz * z;
      out[to + 2] = xz * x + yz * y + zz * z;
    }
  }
}

/** The gradient, at each source, of the potential that each sensor's column of the solution stands for. */
export function gradientsAt(
  thread: Thread,
  discretization: Discretization,
  sensors: readonly Sensor[],
  solution: Matrix,
  sources: PlacedSources,
  progress?: Progress,
): Float64Array {
  const width = sources.positions.length;
  const gain = new Float64Array(sharedBuffer(8 * sensors.length * width));
  const loads = sensors.map(discretization.load);
  const byTissue = bucketed(sources.tissues, discretization.fields.length);
  // A panel's densities, the largest array here, take nine numbers for each sensor.
  const largest = Math.max(width, ...discretization.system.spaces.map(({ panels }) => 9 * panels.count));
  const batches = Math.ceil(sensors.length / Math.min(SENSORS_AT_ONCE, Math.floor(MAX_SHARED_WORDS / largest)));
  let done = 0;
  discretization.fields.forEach((field, tissue) => {
    const members = byTissue.items.subarray(byTissue.starts[tissue], byTissue.starts[tissue + 1]);
    if (!field || members.length === 0) return;
    const { map, conductivity } = field.medium;
    const positions = transformPoints(map, pickPoints(sources.positions, members));
    const weight = members.length / sources.tissues.length / batches;
    for (let batch = 0; batch < batches; batch++, done += weight) {
      const [first, end] = share(sensors.length, batches, batch);
      const columns = copy(columnsOf(solution, first, end), rowMajor(solution.rows, end - first));
      const layers = layerGradients(thread, field.layers, columns, positions, (fraction) =>
        progress?.(done + fraction * weight),
      );
      const charges = sensors.slice(first, end).map(({ position }, k) => ({
        position: applyAffine(map, position),
        strength: (loads[first + k].directShare?.(tissue) ?? 0) / (4 * Math.PI * conductivity),
      }));
      writeGradients(layers, charges, { positions, members, map }, gain.subarray(first * width, end * width));
    }
  });
  return gain;
}

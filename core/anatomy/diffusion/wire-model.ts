// The tissue takes the conductivity across the fibres, and the wires through each part of it together carry
// (σ along − σ across) times its volume, however many there are.
import { advise, by } from "../../advice.js";
import { alongStreamlines, bundleStrands } from "../../head/fibers/bundle.js";
import { unknownsOf } from "../../head/fibers/lay.js";
import type { Head } from "../../model/head.js";
import { warnWith, type Task } from "../../task.js";
import { inMm } from "../../units.js";
import { counted } from "../../words.js";
import { isotropic, type VoxelConductivity } from "./conductivity.js";
import type { TissueField } from "./tissue-field.js";
import { tracedLines } from "./trace.js";

export interface WirePlan {
  readonly file: string;
  /** The tissue's own conductivity, for where the image has none. */
  readonly own: number;
  readonly budget: number;
  /** For the wires to follow. They are traced where these leave gaps. */
  readonly streamlines: readonly Float64Array[];
}

const SAMPLES_PER_UNKNOWN = 12;
const [LEAST_SAMPLES, MOST_SAMPLES] = [40_000, 2_000_000];

/** A voxel without a direction counts as isotropic. */
function across({ values, hasDirection }: VoxelConductivity): number {
  return hasDirection ? Math.sqrt(values[0] * values[1]) : Math.cbrt(values[0] * values[1] * values[2]);
}

export async function wireModel(
  field: TissueField,
  { file, own, budget, streamlines }: WirePlan,
  task: Task,
): Promise<Head> {
  const { head, tissue } = field;
  const count = Math.max(LEAST_SAMPLES, Math.min(MOST_SAMPLES, SAMPLES_PER_UNKNOWN * budget));
  const { step, points, conductivities } = await field.sample(count, file, task);
  const host = Math.exp(
    conductivities.reduce((sum, each) => sum + Math.log(across(each ?? isotropic(own))), 0) / points.length,
  );
  const seeds = conductivities.flatMap((each, k) => {
    const excess = each?.hasDirection ? each.values[2] - across(each) : 0;
    return each && excess > 1e-6 * host
      ? [{ point: points[k], direction: each.vectors[2], weight: excess * step ** 3 }]
      : [];
  });
  const strands = {
    positions: Float32Array.from(seeds.flatMap(({ point }) => point)),
    directions: Float32Array.from(seeds.flatMap(({ direction }) => direction)),
    weights: Float32Array.from(seeds, ({ weight }) => weight),
    spacing: step,
  };
  const hosts = head.tissues.map((_, index) => index === tissue);
  const sources = [alongStreamlines(streamlines), tracedLines(field, seeds)];
  const { bundles, spacing } = await bundleStrands(head, hosts, { strands, sources, budget }, task);
  const fibers = bundles.map(({ densities, ...wire }) => ({ ...wire, conductances: densities }));
  const name = `"${head.tissues[tissue].name}"`;
  if (fibers.length === 0)
    warnWith(
      task,
      `${file}: No fibre could be traced in ${name}, so it stays isotropic.`,
      advise`Lower the least anisotropy${by("head.diffusion.threshold")}.`,
    );
  else
    task.note(
      `${file}: ${name} takes ${host.toPrecision(3)} S/m, its mean across the fibres. The rest is carried by ` +
        `${counted(fibers.length, "wire")}, about ${inMm(spacing)} apart, with ${counted(unknownsOf(fibers), "unknown")}.`,
    );
  const tissues = head.tissues.with(tissue, {
    ...head.tissues[tissue],
    conductivity: { kind: "isotropic", value: host },
  });
  return { ...head, tissues, fibers: [...(head.fibers ?? []), ...fibers] };
}

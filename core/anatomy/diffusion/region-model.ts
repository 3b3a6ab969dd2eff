import { advise, by } from "../../advice.js";
import { logarithmOf } from "../../head/regions/cells.js";
import { divideTissue } from "../../head/regions/divide.js";
import type { Head } from "../../model/head.js";
import { warnWith, type Task } from "../../task.js";
import { inPercent } from "../../units.js";
import { counted } from "../../words.js";
import { isotropic } from "./conductivity.js";
import type { TissueField } from "./tissue-field.js";

const SAMPLES = 40_000;
/** The regions get a warning if they leave more than this difference, and hold less than this share of the variance. */
const [ROUGH, LEAST_EXPLAINED] = [0.3, 0.5];

/** The tissue as regions with one tensor each. `own` is its conductivity where the image has none. */
export async function regionModel(
  field: TissueField,
  { file, own, budget }: { file: string; own: number; budget: number },
  task: Task,
): Promise<Head> {
  const { points, conductivities } = await field.sample(SAMPLES, file, task);
  const cells = points.map((point, k) => {
    const { values, vectors } = conductivities[k] ?? isotropic(own);
    return { point, log: logarithmOf(values, vectors) };
  });
  const { head, regions, unknowns, explained, residual } = await divideTissue(
    field.head,
    field.tissue,
    { cells, budget, file },
    task,
  );
  const name = `"${field.head.tissues[field.tissue].name}"`;
  const outcome =
    regions > 1
      ? `Divided ${name} into ${regions} regions, which add ${counted(unknowns, "unknown")} and hold ` +
        `${inPercent(explained)} of the tensors' variance.`
      : `${name} takes one tensor.`;
  const message =
    `${file}: ${outcome} The voxels' tensors differ from ${regions > 1 ? "their region's" : "it"} ` +
    `by ${inPercent(residual, 0)} (root mean square).`;
  if (residual > ROUGH && explained < LEAST_EXPLAINED)
    warnWith(
      task,
      `${message} Much of the anisotropy is averaged away.`,
      advise`More unknowns keep a little more${by("head.diffusion.budget")}.`,
    );
  else task.note(message);
  return head;
}

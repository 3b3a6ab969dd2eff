import { advise, among } from "../../advice.js";
import { InputError } from "../../errors.js";
import { applyAffine } from "../../geometry/affine.js";
import { unknownTissue } from "../../head/checks/names.js";
import { innerTissues } from "../../head/fibers/tally.js";
import { locatorOf } from "../../head/locate.js";
import { tissueVolume } from "../../head/measure.js";
import { brainTissues } from "../../head/roles.js";
import type { Conductivity } from "../../model/conductivity.js";
import type { Head } from "../../model/head.js";
import { GIVE_TRANSFORM, indicesOf, isMeasured, someMeasured, type TensorField } from "../../model/tensor-field.js";
import { warnWith, type Task } from "../../task.js";
import { inPercent } from "../../units.js";
import { conductivityMapper, type Mapping } from "./conductivity.js";
import { regionModel } from "./region-model.js";
import { TissueField } from "./tissue-field.js";
import { addWhiteSurface, findAnisotropy } from "./white-surface.js";
import { wireModel } from "./wire-model.js";

export interface DiffusionPlan extends Mapping {
  /** The image and the study, for messages. */
  readonly file: string;
  readonly study: string;
  readonly tissue: string;
  /** All that the study lists, with those that no surface bounds. */
  readonly tissues: Readonly<Record<string, Conductivity>>;
  readonly model: "fibers" | "regions";
  readonly budget: number;
  readonly streamlines: readonly Float64Array[];
}

const WHITE = /white|(^|[^a-z])wm($|[^a-z])/i;
/** A tissue of another name is white matter throughout if this share of it is anisotropic. */
const MOSTLY = 0.85;
/** The most of the budget that a surface may take. */
const SURFACE_SHARE = 0.5;
/** Of the brain, the least that an image must cover; and of a masked image, the most that is usually outside it. */
const [LEAST_COVER, USUALLY_OUTSIDE] = [0.02, 0.1];

function ownConductivity(name: string, conductivity: Conductivity, study: string): number {
  if (conductivity.kind === "isotropic" && conductivity.value > 0) return conductivity.value;
  throw new InputError({
    file: study,
    cause: `Diffusion shapes the conductivity of "${name}", which must be one number above 0.`,
    remedy: "Give it its mean conductivity, about 0.14 S/m for white matter.",
  });
}

/** An image that is masked to the brain shows where it thinks the brain is. */
function checkMask(head: Head, field: TensorField, file: string, task: Task): void {
  const { toWorld, values } = field;
  if (isMeasured(field, 0) || isMeasured(field, values.length / 6 - 1)) return;
  const [inner, voxels] = [innerTissues(head), someMeasured(field, 1000)];
  const tissueOf = (voxel: number): number => locatorOf(head).tissueAt(applyAffine(toWorld, indicesOf(field, voxel)));
  const outside = voxels.filter((voxel) => !inner[tissueOf(voxel)]);
  const share = outside.length / voxels.length;
  if (share > USUALLY_OUTSIDE)
    warnWith(task, `${file}: Of its tensors, ${inPercent(share, 0)} lie outside the brain.`, GIVE_TRANSFORM);
}

/** The head with a tissue that is the white matter, and that tissue's name. */
async function withWhiteMatter(
  head: Head,
  field: TensorField,
  plan: DiffusionPlan,
  task: Task,
): Promise<[Head, string]> {
  const { file, study, tissue: wanted, tissues } = plan;
  const names = head.tissues.map(({ name }) => name);
  const named = names.indexOf(wanted);
  if (named >= 0) ownConductivity(wanted, head.tissues[named].conductivity, study);
  if (named >= 0 && WHITE.test(wanted)) return [head, wanted];
  const hasWhite = names.some((name) => WHITE.test(name));
  if (named < 0 && (hasWhite || !(Object.hasOwn(tissues, wanted) || WHITE.test(wanted))))
    throw new InputError({
      ...unknownTissue(wanted, names.slice(1), study, "The diffusion data"),
      ...advise`Name the tissue that is the white matter${among(
        "head.diffusion.tissue",
        names.slice(1).map((name) => [name, name]),
      )}.`,
    });

  const hosts = named >= 0 ? [named] : brainTissues(head);
  const anisotropy = findAnisotropy(head, hosts, field, plan.threshold);
  if (anisotropy.measuredShare < LEAST_COVER)
    throw new InputError({ file, cause: "The image does not overlap the brain.", ...GIVE_TRANSFORM });
  if (named >= 0 && (hasWhite || anisotropy.whiteShare >= MOSTLY)) return [head, wanted];
  const name = named >= 0 ? "white" : wanted;
  const host = head.tissues[hosts.reduce((a, b) => (tissueVolume(head, b) > tissueVolume(head, a) ? b : a))];
  const isListed = Object.hasOwn(tissues, name);
  const conductivity = isListed ? tissues[name] : host.conductivity;
  const own = ownConductivity(isListed ? name : host.name, conductivity, study);
  if (!isListed)
    task.note(`${study}: The white matter, "${name}", takes the ${own} S/m of "${host.name}" as its own conductivity.`);
  const surface = { white: { name, conductivity }, budget: SURFACE_SHARE * plan.budget, file };
  return [await addWhiteSurface(head, anisotropy, surface, task), name];
}

function surfaceUnknowns({ vertices, surfaces }: Head): number {
  return surfaces.reduce((sum, { triangles }) => sum + triangles.length / 3, vertices.length / 3);
}

/** The head with the anisotropy of a diffusion image, which is in the head's frame, in its white matter. */
export async function addDiffusion(plain: Head, tensors: TensorField, plan: DiffusionPlan, task: Task): Promise<Head> {
  const { file, study } = plan;
  const [head, name] = await withWhiteMatter(plain, tensors, plan, task);
  const tissue = head.tissues.findIndex((each) => each.name === name);
  const own = ownConductivity(name, head.tissues[tissue].conductivity, study);
  const field = new TissueField(head, tissue, tensors, conductivityMapper(tensors, plan, own, file, task));
  const budget = plan.budget - (surfaceUnknowns(head) - surfaceUnknowns(plain));
  const modelled = await (plan.model === "fibers" ? wireModel : regionModel)(field, { ...plan, own, budget }, task);
  checkMask(plain, tensors, file, task);
  return modelled;
}

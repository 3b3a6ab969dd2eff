// One study at other conductivities or resolutions. Its electrodes and sources stay as they are.
import { refusal, refuse } from "../errors.js";
import type { Files } from "../formats/files.js";
import { matrixOf } from "../geometry/matrix3.js";
import { withoutUnusedVertices } from "../geometry/weld.js";
import { buildHead } from "../head/build.js";
import { checkConductivities } from "../head/checks/conductivities.js";
import { unknownTissue, wholeTissueName } from "../head/checks/names.js";
import { makeModel } from "../head/placing/index.js";
import { repairSurfaces } from "../head/repair/surfaces.js";
import { roleOfName } from "../head/roles.js";
import { principalValues, type Conductivity } from "../model/conductivity.js";
import { conducts, type Head } from "../model/head.js";
import type { Model } from "../model/model.js";
import type { Task } from "../task.js";
import { loadHead } from "./load/index.js";
import type { Study } from "./read.js";
import { DIFFUSION_DEFAULTS } from "./schema/white-matter.js";

export interface LoadedStudy {
  readonly study: Study;
  readonly model: Model;
  readonly files: Files;
}

/** The model's electrodes and sources on another version of its head. `file` names them in messages. */
export function onHead({ electrodes, sources, toNeuromag }: Model, head: Head, file: string, task: Task): Model {
  const { positions, normals, triangles, spacing } = sources;
  const given = {
    file,
    names: electrodes.map(({ name }) => name),
    positions: Float64Array.from(electrodes.flatMap(({ position }) => position)),
    implanted: electrodes.map(({ implanted }) => implanted),
    toNeuromag,
  };
  return makeModel(head, given, { positions, normals, triangles, spacing, file }, task);
}

/** An anisotropic tissue keeps its ratios. `value` is a shell's radial conductivity, and a tensor's geometric mean. */
function scaledTo(conductivity: Conductivity, value: number): Conductivity {
  if (conductivity.kind === "shell")
    return { kind: "shell", radial: value, tangential: conductivity.tangential * (value / conductivity.radial) };
  if (conductivity.kind !== "tensor") return { kind: "isotropic", value };
  const factor = value / Math.cbrt(principalValues(conductivity).reduce((product, each) => product * each));
  return { kind: "tensor", tensor: matrixOf((i, j) => factor * conductivity.tensor[i][j]) };
}

/** White matter is made from the conductivities of the tissues that hold it. */
function shapesWhiteMatter({ study, model: { head } }: LoadedStudy, tissue: string): boolean {
  const holdsWires = head.fibers?.some(({ tissues }) => tissues.some((index) => head.tissues[index].name === tissue));
  return Boolean(holdsWires || (study.head.diffusion && !["skull", "scalp"].includes(roleOfName(tissue) ?? "")));
}

/** Gives `model` itself for the conductivity that it has. The geometry is loaded again only if it depends on the value. */
export async function withConductivity(loaded: LoadedStudy, tissue: string, value: number, task: Task): Promise<Model> {
  const { study, model, files } = loaded;
  const file = "--conductivity";
  const known = [...new Set(model.head.tissues.filter(conducts).map(({ name }) => wholeTissueName(name)))];
  if (!known.includes(tissue))
    refuse([{ ...unknownTissue(tissue, known, file, "The sweep"), remedy: "Use one of those names." }]);
  const own = model.head.tissues.find(({ name }) => name === tissue);
  // The tensor that diffusion gave a tissue is made anew from its one number.
  const isFromDiffusion =
    study.head.diffusion && [study.head.diffusion.tissue, DIFFUSION_DEFAULTS.tissue].includes(tissue);
  const conductivity = scaledTo(own && !isFromDiffusion ? own.conductivity : { kind: "isotropic", value }, value);
  refuse(checkConductivities([[tissue, conductivity]], file, task));
  if (JSON.stringify(conductivity) === JSON.stringify(own?.conductivity)) return model;
  if (shapesWhiteMatter(loaded, tissue)) {
    const { kind, ...parts } = conductivity;
    const tissues = {
      ...study.head.tissues,
      [tissue]: kind === "isotropic" ? value : parts,
    } as Study["head"]["tissues"];
    return onHead(model, await loadHead({ ...study, head: { ...study.head, tissues } }, files, task), study.path, task);
  }
  if (model.head.tissues.some(({ name }) => name !== tissue && wholeTissueName(name) === tissue)) {
    const cause = `The tissue "${tissue}" takes its conductivities from the tensors in the head's file.`;
    throw refusal([{ file, cause, remedy: "Sweep another tissue." }]);
  }
  const tissues = model.head.tissues.map((each) => (each === own ? { ...each, conductivity } : each));
  return { ...model, head: { ...model.head, tissues } };
}

/** Each surface is resampled as `headfield repair --vertices` does it, before it is smoothed or cut. */
export async function withVertices({ study, model, files }: LoadedStudy, vertices: number, task: Task): Promise<Model> {
  const finish = (study.head.smooth ?? study.template?.head.smooth) ? undefined : "straddle";
  const resample = async ({ tissues, surfaces, vertices: points }: Head): Promise<Head> => {
    const given = surfaces.map(({ name, triangles }) => ({
      file: name,
      mesh: withoutUnusedVertices({ vertices: points, triangles }),
    }));
    const resampled = await repairSurfaces(given, { vertices, finish }, task);
    return buildHead(
      Object.fromEntries(tissues.map(({ name, conductivity }) => [name, conductivity])),
      surfaces.map(({ name, inside, outside }, k) => ({
        name,
        mesh: resampled[k].mesh,
        inside: tissues[inside].name,
        outside: tissues[outside].name,
      })),
      task,
      { file: study.path },
    );
  };
  return onHead(model, await loadHead(study, files, task, resample), `${study.path} at ${vertices} vertices`, task);
}

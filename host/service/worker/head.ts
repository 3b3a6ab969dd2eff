// The head, and the electrodes and sources on it.
import { keep, type Problem } from "../../../core/errors.js";
import { readVolume } from "../../../core/formats/volumes/index.js";
import { symmetricEigen } from "../../../core/geometry/matrix3.js";
import { typicalSpacing } from "../../../core/geometry/neighbours.js";
import { withoutUnusedVertices } from "../../../core/geometry/weld.js";
import { layerThicknesses } from "../../../core/head/measure.js";
import { doubtfulSources } from "../../../core/head/placing/sources.js";
import type { HeadAxes } from "../../../core/localize/places/axes.js";
import type { Head } from "../../../core/model/head.js";
import type { NamedPlace } from "../../../core/signal/eeg.js";
import { wireChannels } from "../../../core/signal/wiring.js";
import { studyAxes } from "../../../core/study/load/atlas.js";
import { loadMesh } from "../../../core/study/load/frames.js";
import { loadStudyLandmarks } from "../../../core/study/load/index.js";
import { checkMri } from "../../../core/study/load/mri.js";
import type { Study } from "../../../core/study/read.js";
import type { Handlers } from "../calls.js";
import { headKey } from "../keys.js";
import { UNNAMED } from "../tissues.js";
import type { HeadView, SurfaceView } from "../views.js";
import { directionImage, greyImage } from "./images.js";
import { memo } from "./memo.js";
import { cortexOf, headOf, resolved, subjectOf } from "./stages.js";
import type { TrackedTask } from "./tracked-task.js";

const NAME_THE_TISSUES: Problem = {
  file: "",
  cause: "Not every surface has its tissues yet.",
  remedy: "Under “Surfaces”, name the tissue on each side of each.",
};

const mriOf = memo(
  (path: string) => path,
  async (path, task) => greyImage(await readVolume(task.files, path, task)),
);

const checkedMri = memo(headKey, async (study, task) =>
  checkMri(await resolved(study, task), await headOf(study, task), task.files, task),
);

function describeHead(head: Head): Pick<HeadView, "surfaces" | "tissues" | "layers" | "fibers"> {
  const { vertices, tissues } = head;
  const surfaces = head.surfaces.map(({ inside, outside, triangles }): SurfaceView => {
    const { name, conductivity } = tissues[inside];
    return {
      inside: name,
      outside: tissues[outside].name,
      mesh: withoutUnusedVertices({ vertices, triangles }),
      direction: conductivity.kind === "tensor" ? symmetricEigen(conductivity.tensor).vectors[2] : undefined,
    };
  });
  const layers = layerThicknesses(head).map(({ tissue, median, least }) => ({
    name: tissues[tissue].name,
    median,
    least,
  }));
  const fibers = head.fibers?.map(({ points, radii }) => ({ points, radii })) ?? [];
  return { surfaces, tissues: tissues.slice(1), layers, fibers };
}

/** Those that can be read, as they are in their files. */
async function bareSurfaces(given: Study, task: TrackedTask): Promise<SurfaceView[]> {
  const study = given.template ?? given;
  const surfaces: SurfaceView[] = [];
  for (const spec of study.head.surfaces ?? []) {
    const mesh = await loadMesh(spec, study, study, task.files, task).catch((error: unknown) => keep([], error));
    if (mesh) surfaces.push({ inside: spec.inside, outside: spec.outside, mesh });
  }
  return surfaces;
}

async function axesOf(study: Study, electrodes: readonly NamedPlace[], task: TrackedTask): Promise<HeadAxes> {
  const landmarks = await loadStudyLandmarks(study, task.files, task).catch((error: unknown) => keep([], error));
  return studyAxes(study, electrodes, landmarks, task);
}

export const calls: Handlers<"head" | "model", TrackedTask> = {
  async head({ study: given }, task) {
    const study = await resolved(given, task);
    const problems: Problem[] = [];
    const note = (error: unknown): undefined => keep(problems, error);
    const unnamed = study.head.surfaces?.some(({ inside, outside }) => inside === UNNAMED || outside === UNNAMED);
    if (unnamed) problems.push(NAME_THE_TISSUES);
    const head = unnamed ? undefined : await headOf(given, task).catch(note);
    const { mri } = study.anatomy;
    const image = mri === undefined ? undefined : await mriOf(mri, task).catch(note);
    if (head && image) await checkedMri(given, task);
    return {
      ...(head
        ? describeHead(head)
        : { surfaces: await bareSurfaces(study, task), tissues: [], layers: [], fibers: [] }),
      axes: await axesOf(study, [], task),
      landmarks: await loadStudyLandmarks(study, task.files, task).catch(note),
      cortex: await cortexOf(given, task).catch(note),
      mri: image,
      directions: head && (await directionImage(study, task).catch(note)),
      problems,
    };
  },

  async model({ study }, task) {
    const { model, electrodeOrigin, channels } = await subjectOf(study, task);
    const { positions, normals, triangles, spacing } = model.sources;
    const names = model.electrodes.map(({ name }) => name);
    const leads = wireChannels(channels ?? [], names);
    const wired = new Set(leads.flatMap(({ plus, minus }) => [plus, minus]));
    const { flagged, strays } = doubtfulSources(model.head, model.sources);
    return {
      flagged: Uint32Array.from(flagged),
      strays: Uint32Array.from(strays),
      electrodes: model.electrodes,
      origin: electrodeOrigin,
      axes: await axesOf(await resolved(study, task), model.electrodes, task),
      sources: { positions, normals, triangles, spacing: spacing ?? typicalSpacing(positions) },
      unmatched: channels?.filter((_, c) => ![leads[c].plus, leads[c].minus].some(Number.isInteger)) ?? [],
      unused: channels ? names.filter((_, e) => !wired.has(e)) : [],
    };
  },
};

import { advise, by, type Remedy } from "../../advice.js";
import { attempt, InputError, keep, refusal, type Problem } from "../../errors.js";
import type { Files } from "../../formats/files.js";
import { readSources } from "../../formats/sources/index.js";
import type { Mesh } from "../../geometry/mesh.js";
import { joinMeshes } from "../../geometry/weld.js";
import { innerSkullOf } from "../../head/inner-skull.js";
import { scalpMesh } from "../../head/locate.js";
import { checkLandmarks } from "../../head/montage/misplaced-landmarks.js";
import { placeElectrodes } from "../../head/placing/electrodes.js";
import { latticeSpacing, sourceGrid } from "../../head/placing/grid.js";
import { checkContacts } from "../../head/placing/index.js";
import { placeSourcesInSteps, type SourcePositions } from "../../head/placing/sources.js";
import type { Head } from "../../model/head.js";
import type { Landmarks } from "../../model/landmarks.js";
import type { Model } from "../../model/model.js";
import type { SourceSpace } from "../../model/sources.js";
import type { Task } from "../../task.js";
import { METRES_PER } from "../../units.js";
import type { Study } from "../read.js";
import { loadElectrodes } from "./electrodes.js";
import { loadMesh, sourcesToStudyFrame } from "./frames.js";
import { loadHead } from "./head.js";
import { loadLandmarks } from "./landmarks.js";
import { checkMri } from "./mri.js";

export { loadHead };

function missing({ path }: Study, what: string, remedy: Remedy): InputError {
  return new InputError({ file: path, cause: `The study has no ${what}.`, ...remedy });
}

/** Several files, such as two hemispheres, in turn. Normals and triangles are kept if all have them. */
function joinSources(parts: readonly SourceSpace[]): SourceSpace {
  const joined = (vertices: (part: SourceSpace) => Float64Array): Mesh =>
    joinMeshes(parts.map((part) => ({ vertices: vertices(part), triangles: part.triangles ?? new Uint32Array() })));
  const { vertices: positions, triangles } = joined((part) => part.positions);
  return {
    positions,
    ...(parts.every((part) => part.normals) && { normals: joined((part) => part.normals ?? part.positions).vertices }),
    ...(parts.every((part) => part.triangles) ? { triangles } : { spacing: latticeSpacing(positions) }),
  };
}

/** Reads the sources' files, which needs no head, and gives the step that does. */
async function prepareSources(study: Study, files: Files, task: Task): Promise<(head: Head) => SourcePositions> {
  if (!study.sources)
    throw missing(
      study,
      "sources",
      advise`Give a grid${by("sources.grid", 0.005 / METRES_PER[study.units])} or a file of them${by("sources")}.`,
    );
  const { spec, folder, units: unit } = study.sources;
  if (typeof spec === "object" && "grid" in spec) {
    const margin = spec.margin === undefined ? undefined : spec.margin * METRES_PER[unit];
    const options = { spacing: spec.grid * METRES_PER[unit], tissues: spec.tissues, margin };
    return (head) => ({ ...sourceGrid(head, options, study.path, task), file: study.path });
  }
  const { file: names, units } = typeof spec === "object" && "file" in spec ? spec : { file: spec, units: undefined };
  const paths = [names].flat().map((name) => files.join(folder, name));
  const parts: SourceSpace[] = [];
  for (const file of paths) {
    const read = await readSources(files, file, task);
    parts.push(sourcesToStudyFrame(read, { file, units }, study.sources, study, task));
  }
  const isBuiltIn = study.sources === study.template?.sources;
  return () => ({ ...joinSources(parts), file: [names].flat().join(" + "), isBuiltIn });
}

/** The study's sources in metres, to be placed by `makeModel`. */
export async function loadSources(study: Study, head: Head, files: Files, task: Task): Promise<SourcePositions> {
  return (await prepareSources(study, files, task))(head);
}

export async function loadStudyLandmarks(study: Study, files: Files, task: Task): Promise<Landmarks | undefined> {
  return study.landmarks && loadLandmarks(study.landmarks.spec, { files, ...study.landmarks }, task);
}

/** The landmarks for placing electrodes on this head, with a warning for each that is implausible. */
export async function loadCheckedLandmarks(
  study: Study,
  head: Head,
  files: Files,
  task: Task,
): Promise<Landmarks | undefined> {
  const landmarks = await loadStudyLandmarks(study, files, task);
  if (landmarks && study.landmarks !== study.template?.landmarks)
    checkLandmarks({ scalp: scalpMesh(head), innerSkull: innerSkullOf(head) }, landmarks, task);
  return landmarks;
}

/** The study's electrodes, or those of another `spec`, in metres in the head's frame, to be placed by `makeModel`. */
export async function loadStudyElectrodes(
  study: Study,
  head: Head,
  files: Files,
  task: Task,
  spec = study.electrodes,
): ReturnType<typeof loadElectrodes> {
  if (!spec)
    throw missing(
      study,
      "electrodes",
      advise`Give a file of their positions, or a standard montage${by("electrodes")}.`,
    );
  const landmarks = await loadCheckedLandmarks(study, head, files, task);
  return loadElectrodes(
    spec,
    { files, folder: study.folder, units: study.units, scalp: scalpMesh(head), landmarks, forLeadfield: true },
    task,
  );
}

/** The folded surface to draw on, in metres. */
export async function loadCortex(study: Study, files: Files, task: Task): Promise<Mesh | undefined> {
  const { cortex } = study;
  if (!cortex) return undefined;
  return joinMeshes(
    await Promise.all([cortex.spec].flat().map((file) => loadMesh({ file }, cortex, study, files, task))),
  );
}

/** As much of a model as can be loaded, and all that is wrong with the rest. */
type Examination = Partial<Model> & { readonly problems: readonly Problem[] };

async function examineModel(study: Study, files: Files, task: Task): Promise<Examination> {
  const problems: Problem[] = [];
  const note = (error: unknown): undefined => keep(problems, error);
  const head = await loadHead(study, files, task).catch(note);
  const given = head && (await loadStudyElectrodes(study, head, files, task).catch(note));
  const electrodes = head && given && attempt(problems, () => placeElectrodes(head, given, task));
  const sourcesIn = await prepareSources(study, files, task).catch(note);
  const space = head && sourcesIn && attempt(problems, () => sourcesIn(head));
  const sources = head && space && (await placeSourcesInSteps(head, space, task).catch(note));
  if (head && electrodes && sources)
    attempt(problems, () => checkContacts({ head, electrodes, sources }, space?.file ?? study.path, task));
  return { head, electrodes, sources, toNeuromag: given?.toNeuromag, problems };
}

/** A leadfield needs no recording, so one that cannot be opened is only a warning here. */
async function checkRenaming({ analysis = {}, folder }: Study, files: Files, task: Task): Promise<void> {
  const { recording, condition, events, rename = {} } = analysis;
  if (recording === undefined || Object.keys(rename).length === 0) return;
  const { openSession } = await import("./session.js");
  const problems: Problem[] = [];
  await openSession({ recording, condition, events, rename }, folder, files, task).catch((error: unknown) =>
    keep(problems, error),
  );
  for (const { file, cause, remedy } of problems) task.warn(`${file}: ${cause} ${remedy}`);
}

/** The model, the image that its results would be drawn on, and the new names of its recording's channels. */
export async function examineStudy(study: Study, files: Files, task: Task): Promise<Examination> {
  const examined = await examineModel(study, files, task);
  if (examined.head) await checkMri(study, examined.head, files, task);
  await checkRenaming(study, files, task);
  return examined;
}

/** All that a leadfield needs, after every check that needs no solving. */
export async function loadModel(study: Study, files: Files, task: Task): Promise<Model> {
  const { head, electrodes, sources, toNeuromag, problems } = await examineModel(study, files, task);
  if (!head || !electrodes || !sources || problems.length > 0) throw refusal(problems);
  return { head, electrodes, sources, toNeuromag };
}

import { InputError } from "../errors.js";
import type { Files } from "../formats/files.js";
import { decodeText } from "../formats/text/decode.js";
import type { LengthUnit } from "../units.js";
import { parseJson } from "./json.js";
import type { HeadSpec } from "./schema/head.js";
import { STUDY_VERSION, studySchema, type StudyFile } from "./schema/index.js";
import { validate } from "./schema/validate.js";

/** What the paths and lengths in a part of a study refer to. */
export interface StudyBasis {
  readonly folder: string;
  readonly units: LengthUnit;
}

/** A part of a study, which may have come from the built-in head's. */
export interface StudyPart<Spec> extends StudyBasis {
  readonly spec: Spec;
}

export interface Study extends StudyBasis, Pick<StudyFile, "frame" | "electrodes" | "forward" | "analysis"> {
  readonly path: string;
  /** Its tissues, smoothing and defects are the study's. Its meshes are those of `template`, if there is one. */
  readonly head: HeadSpec;
  /** The built-in head's own study, when the head is that. */
  readonly template?: Study;
  readonly sources?: StudyPart<NonNullable<StudyFile["sources"]>>;
  readonly landmarks?: StudyPart<NonNullable<StudyFile["landmarks"]>>;
  readonly cortex?: StudyPart<NonNullable<StudyFile["cortex"]>>;
  /** `mri` and `labels.file` are resolved paths. */
  readonly anatomy: Pick<StudyFile, "mri" | "space"> & { readonly labels?: Exclude<StudyFile["labels"], string> };
}

/** A study lists files. Anything larger than this is another kind of file. */
const MAX_STUDY_BYTES = 2 ** 24;

/** Checks parsed JSON against the study's schema. */
export function parseStudy(json: unknown, path: string): StudyFile {
  const { version } = (json ?? {}) as { version?: unknown };
  if (typeof version === "number" && version > STUDY_VERSION)
    throw new InputError({
      file: path,
      cause: `The study has version ${version}, and this headfield reads only version ${STUDY_VERSION}.`,
      remedy: "It was written by a newer headfield. Update to open it.",
    });
  return validate(studySchema, json, path);
}

/** Resolves a study's defaults. `path` names it in messages, and its paths are relative to the folder of `path`. */
export async function resolveStudy(
  files: Files,
  given: StudyFile,
  path: string,
  templateFolder?: string,
): Promise<Study> {
  const head: HeadSpec = given.head === "template" ? { template: true } : given.head;
  if (head.template && templateFolder === undefined)
    throw new InputError({ file: path, cause: "The built-in head is not available here.", remedy: "List surfaces." });
  const template = head.template && (await readStudy(files, files.join(templateFolder ?? "", "study.json")));
  const units = given.units ?? template?.units;
  if (!units)
    throw new InputError({ file: path, cause: 'The key "units" is missing.', remedy: 'Add it: "mm", "cm" or "m".' });
  const folder = files.folderOf(path);
  const part = <Spec>(spec: Spec | undefined): StudyPart<Spec> | undefined =>
    spec === undefined ? undefined : { spec, folder, units };
  const { frame, mri, forward, analysis } = given;
  const labels = typeof given.labels === "string" ? { file: given.labels } : given.labels;
  return {
    path,
    folder,
    units,
    frame,
    head,
    template,
    forward,
    analysis,
    // The built-in head's electrodes are a montage, which depends on no folder or unit.
    electrodes: given.electrodes ?? template?.electrodes,
    sources: part(given.sources) ?? template?.sources,
    landmarks: part(given.landmarks) ?? template?.landmarks,
    cortex: part(given.cortex) ?? template?.cortex,
    anatomy: {
      mri: mri ? files.join(folder, mri) : template?.anatomy.mri,
      labels: labels ? { ...labels, file: files.join(folder, labels.file) } : template?.anatomy.labels,
      space: given.space ?? template?.anatomy.space,
    },
  };
}

/** `templateFolder` holds the built-in head, for studies that use it. */
export async function readStudy(files: Files, path: string, templateFolder?: string): Promise<Study> {
  if ((await files.open(path)).size > MAX_STUDY_BYTES)
    throw new InputError({ file: path, cause: "The file is too large to be a study.", remedy: "Name a study.json." });
  const json = parseJson(decodeText(await files.read(path), path), path);
  return resolveStudy(files, parseStudy(json, path), path, templateFolder);
}

/** The built-in head with its own sources, for work without a study. */
export function templateStudy(files: Files, templateFolder: string): Promise<Study> {
  const path = files.join(templateFolder, "study.json");
  return resolveStudy(files, { version: STUDY_VERSION, head: "template" }, path, templateFolder);
}

import type { HeadSpec } from "../../core/study/schema/head.js";
import type { StudyFile } from "../../core/study/schema/index.js";

type Change = (path: string) => string;

/** Changes the paths under some keys of an object, in place. A value that is no text or list of texts is no path. */
function changeKeys<Spec>(spec: Spec, keys: readonly (keyof Extract<Spec, object>)[], change: Change): void {
  if (typeof spec !== "object" || spec === null) return;
  const values = spec as Record<PropertyKey, unknown>;
  for (const key of keys) {
    const value = values[key];
    if (typeof value === "string") values[key] = change(value);
    else if (Array.isArray(value) && value.every((item) => typeof item === "string")) values[key] = value.map(change);
  }
}

function changeHead(head: HeadSpec, change: Change): void {
  changeKeys(head, ["geom", "cond"], change);
  for (const part of [...(head.surfaces ?? []), ...(head.lesions ?? []), head.tetrahedra])
    changeKeys(part, ["file"], change);
  changeKeys(head.fibers, ["file", "transform", "reference"], change);
  changeKeys(head.diffusion, ["file", "bval", "bvec", "transform", "tracts"], change);
}

/** A copy of a study in which every path is changed. */
export function withPaths(given: StudyFile, change: Change): StudyFile {
  const study = structuredClone(given);
  const { head, electrodes, sources, labels, landmarks, analysis } = study;
  if (head !== "template") changeHead(head, change);
  for (const spec of [sources, labels]) changeKeys(spec as { file?: unknown }, ["file"], change);
  changeKeys(electrodes, ["file", "transform"], change);
  changeKeys(analysis, ["recording", "noiseCov", "marks"], change);
  changeKeys(study, ["electrodes", "sources", "mri", "cortex", "labels"], change);
  if (typeof landmarks === "string" && landmarks.toLowerCase() !== "mni") study.landmarks = change(landmarks);
  return study;
}

/** In a fixed order, and as often as the study names each. */
export function everyPathOf(study: StudyFile): string[] {
  const paths: string[] = [];
  withPaths(study, (path) => (paths.push(path), path));
  return paths;
}

export const pathsOf = (study: StudyFile): string[] => [...new Set(everyPathOf(study))];

/** "bem.fif#skull" names one surface of a file. */
export function withoutPart(path: string): string {
  return path.replace(/#[^#\\/]*$/, "");
}

/** The study's electrodes in their long form. */
export function electrodeOptions({ electrodes = {} }: StudyFile): Exclude<StudyFile["electrodes"], string | undefined> {
  return typeof electrodes === "string" ? { file: electrodes } : electrodes;
}

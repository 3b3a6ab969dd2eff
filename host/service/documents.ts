// A study on disk has paths relative to itself, and an open one has absolute paths.
import { cp, rename, stat } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, parse, relative, resolve, sep } from "node:path";
import { STUDY_FILES, studyFile } from "../../core/anatomy/meshing/study.js";
import { InputError } from "../../core/errors.js";
import { decodeText } from "../../core/formats/text/decode.js";
import { parseJson } from "../../core/study/json.js";
import { parseStudy, readStudy } from "../../core/study/read.js";
import type { StudyFile } from "../../core/study/schema/index.js";
import { checkOutputs, nodeFiles, writeAtomically } from "../files.js";
import { remove, whenFree } from "../held.js";
import { TEMPLATE_FOLDER } from "../template.js";
import { stampOf } from "./stamp.js";
import { pathsOf, withoutPart, withPaths } from "./study-paths.js";
import type { Results } from "./views.js";
import { bundleOf } from "./workspace.js";

/** A folder stands for the study in it. */
export async function studyPath(path: string): Promise<string> {
  return (await nodeFiles.kind(path)) === "folder" ? join(path, STUDY_FILES.study) : resolve(path);
}

export async function openStudy(path: string): Promise<StudyFile> {
  // This refuses what the command line would, in its words.
  await readStudy(nodeFiles, path, TEMPLATE_FOLDER);
  const study = parseStudy(parseJson(decodeText(await nodeFiles.read(path), path), path), path);
  return withPaths(study, (file) => nodeFiles.join(dirname(resolve(path)), file));
}

/** Relative, so that the two can move together, unless they share nothing but the root. */
function pathFrom(folder: string, file: string): string {
  const route = relative(folder, file);
  const top = (path: string): string => path.slice(parse(path).root.length).split(sep)[0];
  return isAbsolute(route) || top(folder) !== top(file) ? file : route.split(sep).join("/");
}

async function copyBundle(bundle: string, target: string): Promise<void> {
  if ((await nodeFiles.kind(target)) !== "missing") return;
  const draft = `${target}.part`;
  try {
    await cp(bundle, draft, { recursive: true });
    await whenFree(target, () => rename(draft, target));
  } catch (error) {
    await remove(draft, { recursive: true }).catch(() => undefined);
    if (error instanceof InputError) throw error;
    const cause = `The study's files could not be copied here: ${(error as Error).message}.`;
    throw new InputError({ file: target, cause, remedy: "Save it in another place." });
  }
}

/** How a study's file stands, against the stamp that it had when it was opened or last saved. */
export async function standingOf(path: string, stamp?: string): Promise<Results["standing"]> {
  const now = await stampOf(path);
  if (now !== stamp) return now ? "changed" : "missing";
  // By its mode, since an administrator may write to any file.
  return (await stat(path)).mode & 0o222 ? undefined : "read-only";
}

/**
 * Files that the app made or was handed go to a folder beside the study, first, so that the study is never without them.
 * With a `stamp`, only the file that has it is replaced.
 */
export async function saveStudy(path: string, study: StudyFile, stamp?: string): Promise<void> {
  if (stamp !== undefined && stamp !== (await stampOf(path)))
    throw new InputError({ file: path, cause: "It has just been changed elsewhere.", remedy: "Save again." });
  await checkOutputs([path], pathsOf(study).map(withoutPart));
  const { dir, name } = parse(path);
  const copies = new Map<string, string>();
  const saved = withPaths(study, (file) => {
    const bundle = bundleOf(file);
    if (!bundle) return pathFrom(dir, file);
    const copy = join(dir, `${name}-files`, basename(bundle));
    copies.set(bundle, copy);
    return pathFrom(dir, join(copy, relative(bundle, file)));
  });
  for (const [bundle, copy] of copies) await copyBundle(bundle, copy);
  await writeAtomically(path, studyFile(saved).content);
}

/** Where a missing file is, if it has moved as `from` has to `to`. */
export async function movedWith(path: string, from: string, to: string): Promise<string | undefined> {
  const guess = path === from ? to : resolve(dirname(to), relative(dirname(from), path));
  return !(await stampOf(path)) && (await stampOf(guess)) ? guess : undefined;
}

/** Puts `to` in the place of `from`. Other missing files are looked for where they would be, had they moved with it. */
export async function relink(study: StudyFile, from: string, to: string): Promise<StudyFile> {
  const moved = new Map<string, string | undefined>();
  for (const path of pathsOf(study)) moved.set(path, await movedWith(path, from, to));
  moved.set(from, /#/.test(basename(to)) ? to : to + from.slice(withoutPart(from).length));
  return withPaths(study, (path) => moved.get(path) ?? path);
}

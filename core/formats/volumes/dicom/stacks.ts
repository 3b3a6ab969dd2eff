// Sorts the files of a DICOM folder into stacks of slices, and chooses one.
import { advise, among, type Action } from "../../../advice.js";
import { InputError } from "../../../errors.js";
import { grouped } from "../../../math/groups.js";
import { checkpoint, noteWith, type Task } from "../../../task.js";
import { counted, excerpt, listed } from "../../../words.js";
import { baseName, type Files } from "../../files.js";
import { isDicom, SIGNATURE_BYTES } from "./signature.js";
import { cutShort, readDicomFile, type DicomSlice, type Fragment } from "./slices.js";

/** What is kept of a slice while the folder is searched: holding every file would fill the memory. */
export type Listing = Omit<DicomSlice, "pixels"> & { readonly pixels?: undefined };

const STAGE = "Reading DICOM files";
const DEEPEST_FOLDER = 6;
const MOST_FILES = 50_000;
/** Localisers and thick two-dimensional scans have fewer slices. */
const FEWEST_SLICES = 40;
const T1_NAMES = /t1|mp-?rage|spgr|bravo|tfl|tfe/i;

async function filesUnder(files: Files, path: string, depth = 0, found: string[] = []): Promise<string[]> {
  const kind = await files.kind(path);
  if (kind === "file") found.push(path);
  if (found.length > MOST_FILES)
    throw new InputError({
      file: path,
      cause: `Over ${MOST_FILES} files were found.`,
      remedy: "Name one scan's folder.",
    });
  if (kind === "folder" && depth < DEEPEST_FOLDER)
    for (const name of await files.list(path)) await filesUnder(files, files.join(path, name), depth + 1, found);
  return found;
}

async function search(files: Files, path: string, task: Task): Promise<{ slices: Listing[]; fragments: Fragment[] }> {
  const [slices, fragments]: [Listing[], Fragment[]] = [[], []];
  const paths = await filesUnder(files, path);
  for (const [k, file] of paths.entries()) {
    if (k % 20 === 0) await checkpoint(task, STAGE, k / paths.length);
    if (!isDicom(await (await files.open(file)).read(0, SIGNATURE_BYTES))) continue;
    const content = readDicomFile(await files.read(file), file);
    if (!Array.isArray(content)) fragments.push(content);
    else for (const slice of content) slices.push({ ...slice, pixels: undefined });
  }
  return { slices, fragments };
}

/** Some anonymisers give every file a series UID of its own. Such files are told apart by their series' number alone. */
function intoStacks(slices: readonly Listing[]): Listing[][] {
  return [...grouped(slices, ({ kind }) => kind).values()]
    .flatMap((alike) => {
      const stacks = [...grouped(alike, ({ seriesId }) => seriesId).values()];
      return stacks.length === alike.length ? [alike] : stacks;
    })
    .sort(([a], [b]) => a.series - b.series);
}

/** One slice for each place. Copies are known by their place, since anonymisers both repeat and renew images' UIDs. */
export function withoutCopies(stack: readonly Listing[]): Listing[] {
  return [...grouped(stack, ({ place }) => place).values()].map(([first]) => first);
}

export function describeStack(stack: readonly Listing[]): string {
  const [{ series, description, modality }] = stack;
  return `series ${series} (${modality}, ${excerpt(description)}, ${counted(withoutCopies(stack).length, "slice")})`;
}

function seriesAmong(stacks: readonly Listing[][], path: string): Action {
  return among(
    "series",
    stacks.map((stack) => [stack[0].series, describeStack(stack)]),
    path,
  );
}

function chooseStack(stacks: Listing[][], path: string, series: number | undefined): Listing[] {
  if (stacks.length === 0)
    throw new InputError({
      file: path,
      cause: "No DICOM images were found here, and it is no FreeSurfer, SimNIBS or Brainstorm subject.",
      remedy: "Name the image itself, or the folder of one subject.",
    });
  const asked = stacks.filter(([first]) => series === undefined || first.series === series);
  const volumes = asked.filter((stack) => withoutCopies(stack).length >= FEWEST_SLICES && stack[0].modality === "MR");
  const named = volumes.filter(([first]) => T1_NAMES.test(first.description));
  const chosen = [asked, volumes, named].find((candidates) => candidates.length === 1);
  if (chosen) return chosen[0];
  const cause = asked.length === 0 ? `There is no series ${series}` : "It is not clear which series is the T1";
  const remedy =
    asked.length > 1 && series !== undefined
      ? advise`Convert the folder with dcm2niix.`
      : advise`Choose one${seriesAmong(stacks, path)}.`;
  throw new InputError({ file: path, cause: `${cause}. It holds ${stacks.map(describeStack).join("; ")}.`, ...remedy });
}

/** Whether the stack cannot stand without this file: it is one of its slices, or else may be the T1 that was meant. */
function isNeeded(fragment: Fragment, stack: readonly Listing[], wasAskedFor: boolean): boolean {
  const isOwn = fragment.seriesId !== undefined && stack.some(({ seriesId }) => seriesId === fragment.seriesId);
  const wholeCopies = stack.filter(({ instance }) => instance !== undefined && instance === fragment.instance);
  // A UID that several files share shows nothing.
  if (isOwn) return new Set(wholeCopies.map(({ file }) => file)).size !== 1;
  return !wasAskedFor && T1_NAMES.test(fragment.description) && !T1_NAMES.test(stack[0].description);
}

/** The slices of the series with this number, or else of the T1, with any copies of them. */
export async function findStack(
  files: Files,
  path: string,
  series: number | undefined,
  task: Task,
): Promise<Listing[]> {
  const { slices, fragments } = await search(files, path, task);
  if (slices.length === 0 && fragments.length > 0) throw cutShort(fragments[0].file);
  const stacks = intoStacks(slices);
  const stack = chooseStack(stacks, path, series);
  const others = stacks.filter(([first]) => first.series !== stack[0].series);
  if (others.length > 0)
    noteWith(
      task,
      `${path} holds other series too.`,
      advise`One of them can be chosen instead${seriesAmong(others, path)}.`,
    );
  const needed = fragments.find((fragment) => isNeeded(fragment, stack, series !== undefined));
  if (needed) throw cutShort(needed.file);
  if (fragments.length > 0) {
    const names = listed(fragments.map(({ file }) => baseName(file)));
    task.warn(`${path}: Left out as damaged or cut short: ${names}. The series is read from the other files.`);
  }
  return stack;
}

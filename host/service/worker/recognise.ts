// What the files that were opened or dropped hold.
import { InputError } from "../../../core/errors.js";
import { baseName } from "../../../core/formats/files.js";
import { readVolume } from "../../../core/formats/volumes/index.js";
import { inspectFile } from "../../../core/inspect/index.js";
import { recogniseFile } from "../../../core/inspect/recognise.js";
import { quietTask, type Task } from "../../../core/task.js";
import { nodeFiles } from "../../files.js";
import type { Argument } from "../calls.js";

/** Heads come first, since the other files are put on them. */
const KINDS =
  "study image head tetrahedra mesh tensors tracts sources fiducials recording electrodes transform marks covariance".split(
    " ",
  );
/** Files that another one names, and that are read with it. */
const COMPANION = /\.(eeg|dat|vmrk|fdt|img|bval|bvec|cond|data)$|_(eeg|coordsystem)\.json$/i;
/** What each of the window's buttons takes. Any other file would change what the user did not mean to. */
const ASKED = {
  sources: { what: "sources", kinds: ["mesh", "sources", "electrodes"] },
  electrodes: { what: "electrodes' positions", kinds: ["electrodes", "fiducials", "transform", "recording"] },
  whiteMatter: { what: "tracts, tensors or raw diffusion images", kinds: ["tracts", "tensors"] },
  marks: { what: "marks", kinds: ["marks", "recording"] },
};

async function kindOf(path: string, task: Task): Promise<string> {
  if (/\.(tck|trk|trx)(\.gz)?$/i.test(path)) return "tracts";
  if (/\.headfield$/i.test(path)) return "study";
  const kind = await recogniseFile(nodeFiles, path);
  if (kind === "geometry") return (await inspectFile(nodeFiles, path, {}, task)).kind;
  if (kind !== "volume") return kind;
  const isSeries = !/\.(nii|nii\.gz|mgz|mgh|hdr)$/i.test(path);
  return isSeries || (await readVolume(nodeFiles, path, task)).frames === 1 ? "image" : "tensors";
}

export interface Recognised {
  readonly path: string;
  readonly kind: string;
}

/** Refuses a file that is not what was asked for. One that can be read in several ways is read in that one. */
function asAsked({ path, kind }: Recognised, as: Argument<"adopt">["as"]): Recognised {
  if (as === undefined || as === "head") return { path, kind };
  const { what, kinds } = ASKED[as];
  if (kinds.includes(kind)) return { path, kind: ["recording", "electrodes"].includes(kind) ? as : kind };
  const found =
    kind === "image" ? "It is an image with one value in each voxel, as a T1 or an FA map is, and holds" : "It holds";
  throw new InputError({
    file: path,
    cause: `${found} no ${what}.`,
    remedy: "Choose another file. The study is unchanged.",
  });
}

/** In the order in which they are to be placed, without those that are read with another. */
export async function recogniseFiles(
  paths: readonly string[],
  as: Argument<"adopt">["as"],
  task: Task,
): Promise<Recognised[]> {
  const silent = { ...quietTask, signal: task.signal };
  const main = paths.filter((path) => !COMPANION.test(path));
  const files: Recognised[] = [];
  for (const path of main.length > 0 ? main : paths) {
    task.progress(`Reading ${baseName(path)}`, files.length / paths.length);
    files.push(asAsked({ path, kind: await kindOf(path, silent) }, as));
  }
  return files.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}

// FSL's bval and bvec tables, with the images in columns or in rows.
import { InputError } from "../../errors.js";
import { norm, type Vec3 } from "../../geometry/vector.js";
import type { Gradient } from "../../model/tensor-field.js";
import { excerpt } from "../../words.js";
import type { Files } from "../files.js";
import { decodeText } from "../text/decode.js";
import { parseNumber } from "../text/number.js";

/** In s/mm². An image weighted less than this may come without a direction. */
const UNWEIGHTED = 50;
/** Vectors may be shorter than 1, for a lesser b, and a little longer by rounding. */
const LONGEST_VECTOR = 1.1;
const MOST_B = 1e5;

/** NaN stands where the file has it: for the direction of an unweighted image. */
export async function readGradientRows(files: Files, path: string): Promise<number[][]> {
  return decodeText(await files.read(path), path)
    .split("\n")
    .flatMap((line, index) => {
      const text = line.replace(/#.*/, "").replaceAll('"', "").trim();
      // A comma is a decimal mark only in a line that has no point, and whose numbers are parted in another way.
      const isDecimalComma = !text.includes(".") && /\d[\s;]+[-−+\d]/.test(text);
      const words = text.split(isDecimalComma ? /[\s;]+/ : /[\s;,]+/).filter(Boolean);
      const stray = words.find((word) => Number.isNaN(parseNumber(word)) && !/^[-+]?nan$/i.test(word));
      if (stray === undefined) return words.length > 0 ? [words.map(parseNumber)] : [];
      const cause = `Line ${index + 1} has ${excerpt(stray)}, which is no number.`;
      throw new InputError({ file: path, cause, remedy: "Keep only the numbers, as dcm2niix writes them." });
    });
}

/** The table beside an image: of its name, or just "bvals" and "bvecs" as FSL's bedpostx and the HCP have them. */
async function tableBeside(files: Files, image: string, kind: "bval" | "bvec", frames: number): Promise<string> {
  const stem = image.replace(/\.(nii|hdr|img|mgh|mgz)(\.gz)?$/i, "");
  for (const path of [`${stem}.${kind}`, `${stem}.${kind}s`, files.join(files.folderOf(image), `${kind}s`)])
    if ((await files.kind(path)) === "file") return path;
  throw new InputError({
    file: image,
    cause: `It has ${frames} frames, so it is taken for raw diffusion images, but there is no .${kind} file of its name.`,
    remedy: `Name that file as "${kind}", or give tensors of six frames.`,
  });
}

export async function readGradients(
  files: Files,
  image: string,
  frames: number,
  given: { readonly bval?: string; readonly bvec?: string },
): Promise<Gradient[]> {
  const bval = given.bval ?? (await tableBeside(files, image, "bval", frames));
  const bvec = given.bvec ?? (await tableBeside(files, image, "bvec", frames));
  const remedy = "Use the tables that were converted with this image.";
  const values = (await readGradientRows(files, bval)).flat();
  if (values.length !== frames)
    throw new InputError({
      file: bval,
      cause: `It has ${values.length} b-values, and the image ${frames} frames.`,
      remedy,
    });
  if (!values.every((b) => b >= 0 && b <= MOST_B))
    throw new InputError({
      file: bval,
      cause: `Its b-values are not all from 0 to ${MOST_B}.`,
      remedy: "Give them in s/mm².",
    });
  const rows = await readGradientRows(files, bvec);
  const hasShape = (height: number, width: number): boolean =>
    rows.length === height && rows.every((row) => row.length === width);
  if (!hasShape(3, frames) && !hasShape(frames, 3))
    throw new InputError({
      file: bvec,
      cause: `It is not a table of 3 by ${frames} numbers, as the image's frames need.`,
      remedy,
    });
  const unweighted = Math.min(UNWEIGHTED, Math.max(...values) / 10);
  return values.map((b, k) => {
    const [x, y, z] = rows.length === 3 ? rows.map((row) => row[k]) : rows[k];
    const direction: Vec3 = [x, y, z];
    const length = norm(direction);
    if (length > 0 && length <= LONGEST_VECTOR) return { b, direction };
    if (b <= unweighted) return { b: 0, direction: [0, 0, 0] };
    throw new InputError({
      file: bvec,
      cause: `Frame ${k} (counting from 0) has b = ${b}, and a direction of length ${Number(length.toPrecision(3))}.`,
      remedy: "Give unit vectors. If the frame is the scanner's trace image, remove it.",
    });
  });
}

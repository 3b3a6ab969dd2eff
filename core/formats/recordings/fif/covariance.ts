import { InputError } from "../../../errors.js";
import type { Covariance } from "../../../model/recording.js";
import { damagedFif } from "../../fif/block.js";
import { BLOCK, TAG } from "../../fif/codes.js";
import { readFif } from "../../fif/read.js";
import { readBadChannels } from "../../fif/structs.js";
import type { Files } from "../../files.js";
import { MAX_CHANNELS } from "../channels.js";
import { readProjectors } from "./info.js";

const NOISE = 1;

/** The noise covariance in one of MNE's `-cov.fif` files, with all of its channels. */
export async function readCovariance(files: Files, path: string): Promise<Covariance> {
  const root = await readFif(files, path);
  const block = root.find(BLOCK.covariance).find((candidate) => candidate.number(TAG.covarianceKind) === NOISE);
  if (!block) {
    throw new InputError({
      file: path,
      cause: "This FIF file holds no noise covariance.",
      remedy: "Give a -cov.fif file, as MNE's write_cov saves it.",
    });
  }
  const names = block.names(TAG.rowNames);
  const size = names.length;
  // Either the diagonal alone, or the lower triangle row by row.
  const isDiagonal = !block.has(TAG.covariance);
  const stored = block.numbers(isDiagonal ? TAG.covarianceDiagonal : TAG.covariance);
  if (size > MAX_CHANNELS || stored.length !== (isDiagonal ? size : (size * (size + 1)) / 2))
    throw damagedFif(path, `its covariance does not fit its ${size} channels`);
  const matrix = new Float64Array(size * size);
  for (let i = 0, at = 0; i < size; i++) {
    for (let j = isDiagonal ? i : 0; j <= i; j++) matrix[i * size + j] = matrix[j * size + i] = stored[at++];
    if (matrix[i * size + i] < 0) throw damagedFif(path, `"${names[i]}" has a negative variance`);
  }
  if (!stored.every(Number.isFinite)) throw damagedFif(path, "its covariance has entries that are not numbers");
  return { names, matrix, bad: readBadChannels(block), projectors: readProjectors(block, names) };
}

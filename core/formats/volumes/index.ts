import { InputError } from "../../errors.js";
import type { Task } from "../../task.js";
import { gunzipIfNeeded } from "../binary/compression.js";
import type { Files } from "../files.js";
import { followStubs } from "../links.js";
import { matHeader } from "../mat/elements.js";
import { isDicom } from "./dicom/signature.js";
import { isMgh, readMgh } from "./mgh.js";
import { niftiHeaderLength } from "./nifti-signature.js";
import type { VolumeFile } from "./voxels.js";

export type { VolumeFile } from "./voxels.js";

const PAIR = /\.(hdr|img)(\.gz)?$/i;

const REFUSED: readonly [name: RegExp, format: string, converter: string][] = [
  [/\.mnc(\.gz)?$/i, "MINC", "mnc2nii"],
  [/\.(nrrd|nhdr|mha|mhd)$/i, "NRRD or MetaImage", "3D Slicer or ITK-SNAP"],
  [/\.(par|rec)$/i, "Philips PAR/REC", "dcm2niix"],
  [/\.(head|brik)(\.gz)?$/i, "AFNI", "3dAFNItoNIFTI"],
  [/\.mi[fh](\.gz)?$/i, "MRtrix", "mrconvert"],
];

export function isVolumeName(path: string): boolean {
  return /\.(nii|hdr|img|mgh|mgz)(\.gz)?$/i.test(path);
}

/** One file of a .hdr/.img pair, given either. One may be compressed and the other not. */
async function partOfPair(files: Files, path: string, part: "hdr" | "img"): Promise<Uint8Array> {
  const stem = path.replace(PAIR, "");
  for (const ending of [part, `${part}.gz`].flatMap((lower) => [lower, lower.toUpperCase()])) {
    const file = `${stem}.${ending}`;
    if ((await files.kind(file)) === "file") return gunzipIfNeeded(await files.read(file), file);
  }
  const remedy = "Keep the .hdr and .img files together, under one name.";
  throw new InputError({ file: path, cause: `There is no .${part} file of this name.`, remedy });
}

/**
 * NIfTI-1 or -2, a .hdr/.img pair, or MGH, compressed or not; or DICOM, of which `series` chooses one by its number.
 * Of a FieldTrip volume, the anatomy goes before the labels. A single file is known by its content.
 */
export async function readVolume(files: Files, path: string, task: Task, series?: number): Promise<VolumeFile> {
  const dicom = (): Promise<typeof import("./dicom/series.js")> => import("./dicom/series.js");
  const nifti = (): Promise<typeof import("./nifti.js")> => import("./nifti.js");
  if ((await files.kind(path)) === "folder") return (await dicom()).readDicom(files, path, series, task);
  if (PAIR.test(path))
    return (await nifti()).readNifti(
      await partOfPair(files, path, "hdr"),
      await partOfPair(files, path, "img"),
      path,
      task,
    );
  const bytes = gunzipIfNeeded(await files.read(await followStubs(files, path)), path);
  if (isDicom(bytes)) return (await dicom()).readDicom(files, path, series, task);
  if (niftiHeaderLength(bytes) !== undefined) return (await nifti()).readNifti(bytes, undefined, path, task);
  if (isMgh(bytes)) return readMgh(bytes, path, task);
  if (matHeader(bytes)) {
    const { anatomy, labels } = await (await import("./fieldtrip.js")).readFieldTripVolume(bytes, path, task);
    const volume = anatomy ?? labels;
    if (volume) return volume;
  }
  const [, format, converter] = REFUSED.find(([name]) => name.test(path)) ?? [];
  throw new InputError({
    file: path,
    cause: format ? `${format} images are not read.` : "This is no NIfTI, Analyze, MGH, DICOM or FieldTrip image.",
    remedy: format ? `Convert it to NIfTI with ${converter}.` : "Check that it is the right file, and complete.",
  });
}

import { readNpy } from "../formats/binary/npy.js";
import { BLOCK } from "../formats/fif/codes.js";
import { readFif } from "../formats/fif/read.js";
import { baseName, extensionOf, type Files } from "../formats/files.js";
import { sidecarPath } from "../formats/leadfields/npy.js";
import { holdsLeadfield } from "../formats/leadfields/read.js";
import { readMat } from "../formats/mat/read.js";
import { findDataset } from "../formats/recordings/eeglab.js";
import { holdsRecording } from "../formats/recordings/fif/index.js";
import { identifyRecording } from "../formats/recordings/identify.js";
import { headsEventTable } from "../formats/recordings/marks/event-table.js";
import { holdsMarks, isEventsName } from "../formats/recordings/marks/index.js";
import { isDicom, SIGNATURE_BYTES } from "../formats/volumes/dicom/signature.js";
import { findFieldTripVolume } from "../formats/volumes/fieldtrip.js";
import { isVolumeName } from "../formats/volumes/index.js";

/** "geometry" is a mesh, electrodes, sources or a change of frame, which only reading tells apart, or else nothing known. */
export type FileKind =
  "recording" | "marks" | "covariance" | "leadfield" | "volume" | "tracts" | "gradients" | "study" | "geometry";

/** The reader of volumes refuses these by name. */
const OTHER_VOLUMES = ["mnc", "nrrd", "nhdr", "mha", "mhd", "par", "brik", "mif", "mih"];
const MAX_TABLE_BYTES = 1 << 24;

/** A study may have been saved under any name. It is the only JSON that we read without the ending. */
const startsAsStudy = (start: Uint8Array): boolean => /^\s*\{\s*"[$\w]+"\s*:/.test(new TextDecoder().decode(start));

async function kindOfFif(files: Files, path: string): Promise<FileKind> {
  const root = await readFif(files, path);
  const has = (kind: number): boolean => root.find(kind).length > 0;
  if (holdsRecording(root) || has(BLOCK.epochs)) return "recording";
  if (has(BLOCK.forward)) return "leadfield";
  if (has(BLOCK.covariance)) return "covariance";
  return holdsMarks(root) ? "marks" : "geometry";
}

async function kindOfMat(files: Files, path: string): Promise<FileKind> {
  const variables = await readMat(await files.read(path), path);
  if (findDataset(variables)) return "recording";
  if (holdsLeadfield(variables)) return "leadfield";
  return findFieldTripVolume(variables) ? "volume" : "geometry";
}

/** Three or six columns are a list of sources, unless our own side file says that they are the gains of one or two. */
async function kindOfNpy(files: Files, path: string): Promise<FileKind> {
  if ((await files.kind(sidecarPath(path))) === "file") return "leadfield";
  const { shape } = readNpy(await files.read(path), path);
  return shape.length === 2 && [3, 6].includes(shape[1]) ? "geometry" : "leadfield";
}

/** What a file or folder holds, by its name where that is enough, and otherwise by its content. */
export async function recogniseFile(files: Files, path: string): Promise<FileKind> {
  const extension = extensionOf(path);
  if (["vmrk", "amrk"].includes(extension) || isEventsName(path)) return "marks";
  if (/(^|\.)bv(al|ec)s?$/i.test(baseName(path))) return "gradients";
  if (["tck", "trk", "trx"].includes(extension)) return "tracts";
  const recording = await identifyRecording(files, path);
  if (recording) return recording.format === "fif" ? kindOfFif(files, path) : "recording";
  if ((await files.kind(path)) === "folder")
    return (await files.list(path)).includes("study.json") ? "study" : "volume";
  if (isVolumeName(path) || OTHER_VOLUMES.includes(extension)) return "volume";
  if (extension === "mat") return kindOfMat(files, path);
  if (extension === "npy") return kindOfNpy(files, path);
  if (extension === "json" && !baseName(path).endsWith("coordsystem.json")) return "study";
  const source = await files.open(path);
  if (isDicom(await source.read(0, SIGNATURE_BYTES))) return "volume";
  if (extension !== "json" && startsAsStudy(await source.read(0, 256))) return "study";
  const isTable = ["tsv", "csv", "txt"].includes(extension) && source.size < MAX_TABLE_BYTES;
  return isTable && headsEventTable(await files.read(path), path) ? "marks" : "geometry";
}

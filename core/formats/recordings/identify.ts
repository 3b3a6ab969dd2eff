import { InputError } from "../../errors.js";
import { quietTask } from "../../task.js";
import { latin1 } from "../../words.js";
import { isGzip } from "../binary/compression.js";
import { startsAsFif } from "../fif/read.js";
import { baseName, extensionOf, type Files } from "../files.js";
import { matHeader } from "../mat/elements.js";
import { findCompanion } from "./companion.js";
import { startsAsEdf } from "./edf/header.js";
import { foreignRecording } from "./refused.js";

export type RecordingFormat = "edf" | "brainvision" | "eeglab" | "fif" | "egi" | "mff" | "besa" | "nicolet";

const BY_EXTENSION = new Map<string, RecordingFormat>([
  ["edf", "edf"],
  ["edf+", "edf"],
  ["bdf", "edf"],
  ["rec", "edf"],
  ["vhdr", "brainvision"],
  ["ahdr", "brainvision"],
  ["set", "eeglab"],
  ["fif", "fif"],
  ["raw", "egi"],
  ["avr", "besa"],
  ["mul", "besa"],
  ["data", "nicolet"],
  ["head", "nicolet"],
]);

/** Files that are read through a header of the same name. */
const HEADERS = new Map<string, readonly string[]>([
  ...["eeg", "seg", "avg", "vmrk"].map((extension) => [extension, [".vhdr", ".ahdr"]] as const),
  ["dat", [".vhdr", ".ahdr", ".set"]],
  ["fdt", [".set"]],
]);

function byContent(start: Uint8Array): RecordingFormat | undefined {
  if (startsAsEdf(start)) return "edf";
  if (startsAsFif(start)) return "fif";
  return /^.{0,3}Brain ?Vision.*Header File/i.test(latin1(start)) ? "brainvision" : undefined;
}

/** The format of a recording, and the file or folder by which it is opened. Undefined if it is none that we read. */
export async function identifyRecording(
  files: Files,
  path: string,
): Promise<{ format: RecordingFormat; path: string } | undefined> {
  if ((await files.kind(path)) === "folder") {
    const isMff = extensionOf(path) === "mff" || (await files.list(path)).includes("signal1.bin");
    return isMff ? { format: "mff", path } : undefined;
  }
  const start = await (await files.open(path)).read(0, 256);
  const format = byContent(start) ?? BY_EXTENSION.get(extensionOf(path));
  if (format && format !== "fif" && isGzip(start))
    throw new InputError({
      file: path,
      cause: "A compressed recording cannot be read by window.",
      remedy: "Unpack it first.",
    });
  if (format) return { format, path };
  // A file dialog may not offer an MFF folder itself, only the files within.
  const folder = files.folderOf(path);
  if (extensionOf(folder) === "mff" && baseName(path) !== "coordinates.xml") return { format: "mff", path: folder };
  const extensions = HEADERS.get(extensionOf(path));
  const header = extensions && (await findCompanion(files, path, undefined, extensions, quietTask));
  return header === undefined ? undefined : identifyRecording(files, header);
}

/** As `identifyRecording`, for a file that is meant to be a recording. */
export async function requireRecording(files: Files, path: string): Promise<{ format: RecordingFormat; path: string }> {
  const found = await identifyRecording(files, path);
  if (found) return found;
  if ((await files.kind(path)) === "file" && matHeader(await (await files.open(path)).read(0, 256)))
    return { format: "eeglab", path };
  throw (
    (await foreignRecording(files, path)) ??
    new InputError({
      file: path,
      cause: "This is no recording that headfield reads, or it lacks its header.",
      remedy: "Give EDF, BDF, BrainVision (.vhdr), EEGLAB (.set), FIF or EGI (.raw, .mff). Most programs export EDF+.",
    })
  );
}

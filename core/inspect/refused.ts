import { InputError } from "../errors.js";
import { extensionOf, type Files } from "../formats/files.js";
import { foreignRecording } from "../formats/recordings/refused.js";

/** Files that mean nothing by themselves, or that headfield has no use for. */
const KNOWN: readonly [extensions: string[], cause: string, remedy: string][] = [
  [["bps", "bpl"], "This is one half of an ASA surface.", "Name the .bnd file beside it."],
  [
    ["dat", "fdt", "seg", "avg"],
    "These are bare numbers, and no header of the same name lies beside them.",
    "Name the file that describes them: a .vhdr, a .set or a .gii.",
  ],
  [
    ["xfm", "lta"],
    "This is a transform between two images, which headfield does not read.",
    "For electrodes, give MNE's -trans.fif or a 4 × 4 matrix as text.",
  ],
];

/** The refusal for a file that `inspect` knows only by its name, if this is one. */
export async function knownRefusal(files: Files, path: string): Promise<InputError | undefined> {
  const [, cause, remedy] = KNOWN.find(([extensions]) => extensions.includes(extensionOf(path))) ?? [];
  const known = cause && remedy ? new InputError({ file: path, cause, remedy }) : undefined;
  return (await foreignRecording(files, path)) ?? known;
}

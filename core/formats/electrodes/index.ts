import { InputError } from "../../errors.js";
import type { Task } from "../../task.js";
import { excerpt, listed } from "../../words.js";
import { gunzipIfNeeded } from "../binary/compression.js";
import { extensionOf, type Files } from "../files.js";
import { decodeText, hasCodePage } from "../text/decode.js";
import { readBesaElp } from "./besa-elp.js";
import { withCoordinateSystem } from "./bids.js";
import { readBvef } from "./bvef.js";
import { readCed } from "./ced.js";
import { readCsd } from "./csd.js";
import { readEgiXml } from "./egi-xml.js";
import { readElc } from "./elc.js";
import type { ElectrodeFile } from "./electrode-file.js";
import { readFifElectrodes } from "./fif.js";
import { readHpts } from "./hpts.js";
import { readLoc } from "./loc.js";
import { readMatElectrodes } from "./mat.js";
import { readPolhemusElp } from "./polhemus-elp.js";
import { readElectrodeTable } from "./table.js";

export type { ElectrodeFile };

interface ElectrodeFormat {
  readonly name: string;
  readonly extensions: readonly string[];
  read(files: Files, path: string): Promise<ElectrodeFile>;
}

/** Even a densely digitised head shape is far smaller. */
const MAX_BYTES = 16 * 2 ** 20;

function fromText(
  parse: (text: string, path: string) => ElectrodeFile | Promise<ElectrodeFile>,
): ElectrodeFormat["read"] {
  return async (files, path) => {
    const bytes = gunzipIfNeeded(await files.read(path), path);
    if (bytes.length > MAX_BYTES) {
      throw new InputError({
        file: path,
        cause: "The file is larger than 16 MiB, the limit for electrodes.",
        remedy: "Check that it is the right one.",
      });
    }
    return { ...(await parse(decodeText(bytes, path), path)), hasCodePage: hasCodePage(bytes) };
  };
}

const TABLE: ElectrodeFormat = {
  name: "table",
  extensions: ["tsv", "csv", "txt"],
  read: async (files, path) => withCoordinateSystem(await fromText(readElectrodeTable)(files, path), files),
};

const FORMATS: readonly ElectrodeFormat[] = [
  TABLE,
  { name: "SFP", extensions: ["sfp"], read: TABLE.read },
  { name: "XYZ", extensions: ["xyz"], read: TABLE.read },
  { name: "OpenMEEG patches", extensions: ["patches"], read: TABLE.read },
  { name: "ELC", extensions: ["elc"], read: fromText(readElc) },
  { name: "EEGLAB polar", extensions: ["loc", "locs", "eloc"], read: fromText(readLoc) },
  { name: "CED", extensions: ["ced"], read: fromText(readCed) },
  { name: "BVEF", extensions: ["bvef"], read: fromText(readBvef) },
  {
    name: "ELP",
    extensions: ["elp"],
    read: fromText((text, path) => (/^[ \t]*%[FN]\s/im.test(text) ? readPolhemusElp : readBesaElp)(text, path)),
  },
  { name: "HPTS", extensions: ["hpts"], read: fromText(readHpts) },
  { name: "CSD", extensions: ["csd"], read: fromText(readCsd) },
  { name: "EGI coordinates", extensions: ["xml"], read: fromText(readEgiXml) },
  { name: "FIF", extensions: ["fif"], read: readFifElectrodes },
  { name: "MAT", extensions: ["mat"], read: readMatElectrodes },
];

const REFUSED: readonly [extensions: string[], what: string, remedy: string][] = [
  [["xlsx", "xls", "ods", "numbers"], "a spreadsheet workbook", "Save the sheet as CSV."],
  [["bvct"], "a CapTrak file", "Read it with MNE's read_dig_captrak, and save the montage as FIF or as a table."],
  [["hsp"], "a Polhemus head shape", "Name the .elp file that was saved with it."],
  [["3dd"], "a Neuroscan 3DSpace file", "Export it as text from 3DSpace, with the columns name, x, y and z."],
  [["pom", "res", "rs3"], "a Curry file", "Import it into Brainstorm, and name the channel file that it makes."],
  [
    ["lay", "lout"],
    "a flat layout, without positions in space",
    "Use a file with three coordinates, or a standard montage.",
  ],
  [["sph"], "EEGLAB's spherical form", "Load it in EEGLAB's channel editor, and save it as .ced."],
  [["json"], "a JSON file", "For BIDS, name the electrodes.tsv beside it."],
];

/** The name of the format that the extension stands for. Other files are read as tables. */
export function electrodeFormatOf(path: string): string | undefined {
  return FORMATS.find(({ extensions }) => extensions.includes(extensionOf(path)))?.name;
}

export function isRefusedElectrodeFile(path: string): boolean {
  return REFUSED.some(([extensions]) => extensions.includes(extensionOf(path)));
}

/** Whatever points a file holds, be they only fiducials. */
export async function readDigitisation(files: Files, path: string): Promise<ElectrodeFile> {
  const extension = extensionOf(path);
  const [, what, remedy] = REFUSED.find(([extensions]) => extensions.includes(extension)) ?? [];
  if (what && remedy)
    throw new InputError({ file: path, cause: `This is ${what}, which is not read as electrodes.`, remedy });
  if (extension === "mff") return readDigitisation(files, files.join(path, "coordinates.xml"));
  return (FORMATS.find(({ extensions }) => extensions.includes(extension)) ?? TABLE).read(files, path);
}

/** Says what was left out, and what was guessed. */
export function warnOfReading({ path, names, unplaced, hasCodePage }: ElectrodeFile, task: Task): void {
  if (unplaced?.length)
    task.warn(`${path}: These have no position, and are left out: ${listed(unplaced.map(excerpt), 8)}.`);
  const guessed = hasCodePage ? names.filter((name) => /[^ -~]/.test(name)) : [];
  if (guessed.length > 0)
    task.warn(
      `${path} is not Unicode, and was read as Windows-1252. If ${listed(guessed.map(excerpt), 8)} is misspelt, save it as UTF-8.`,
    );
}

export async function readElectrodes(files: Files, path: string, task: Task): Promise<ElectrodeFile> {
  const read = await readDigitisation(files, path);
  if (read.names.length === 0) {
    throw new InputError({
      file: path,
      cause: "The file holds no electrode with a position.",
      remedy: 'Check that it is the right one. A table needs the columns "name", "x", "y" and "z".',
    });
  }
  warnOfReading(read, task);
  const fiducials = Object.keys(read.fiducials);
  if (fiducials.length > 0) task.note(`${path}: The points for ${fiducials.join(", ")} are landmarks, not electrodes.`);
  return read;
}

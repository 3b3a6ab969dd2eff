// The name that a file is saved under says what is in it, or other programs and we ourselves would misread it.
import { baseName } from "../core/formats/files.js";
import type { LeadfieldFormat } from "../core/formats/leadfields/index.js";
import type { FileFilter } from "../electron/bridge.js";
import { MAPS, READABLE, STUDIES } from "./file-types.js";

export interface Output {
  /** The one that is offered. */
  readonly name: string;
  /** The first is added to a name that has none of them. */
  readonly endings: readonly string[];
  /** What the name must start with, and what is put before one that does not. */
  readonly prefix?: readonly [start: string, added: string];
  readonly filter?: FileFilter;
  /** For a name that asks for another format. */
  readonly otherwise?: string;
}

export const OUTPUTS = {
  study: { name: "study.json", endings: [".json", ".headfield"], filter: STUDIES },
  report: { name: "report.html", endings: [".html", ".htm"], otherwise: "For a PDF, choose “Print, or save as PDF”." },
  result: { name: "result.json", endings: [".json"] },
  map: {
    name: "map.nii.gz",
    endings: [".nii.gz", ".nii", ".gii", "-vl.stc", "-lh.stc", "-rh.stc", ".tsv", ".csv"],
    filter: MAPS,
  },
  picture: { name: "sources.png", endings: [".png"] },
} satisfies Record<string, Output>;

export const LEADFIELDS: Record<LeadfieldFormat, Output & { title: string }> = {
  npy: { title: "NumPy", name: "leadfield.npy", endings: [".npy"] },
  mne: { title: "MNE", name: "leadfield-fwd.fif", endings: ["-fwd.fif", "_fwd.fif"] },
  fieldtrip: { title: "FieldTrip", name: "leadfield.mat", endings: [".mat"] },
  brainstorm: {
    title: "Brainstorm",
    name: "headmodel_headfield.mat",
    endings: [".mat"],
    prefix: ["headmodel", "headmodel_"],
  },
  openmeeg: { title: "OpenMEEG", name: "head.geom", endings: [".geom", ".mat"] },
  csv: { title: "CSV table", name: "leadfield.csv", endings: [".csv"] },
};

/** Endings that mean a format. What follows any other dot, as in "Smith J. 2026", is part of the name. */
const FORMATS = new Set([
  ...READABLE.extensions,
  ..."pdf html htm doc docx odt rtf xls xlsx ppt pptx png jpg jpeg tif tiff gif bmp svg webp eps stc zip h5".split(" "),
]);

const extensionIn = (name: string): string => /\.([^.]+)$/.exec(name)?.[1].toLowerCase() ?? "";

/** The path with the ending that it needs, or why it cannot be used. */
export function completedPath(path: string, { endings, prefix, otherwise }: Output): string | { complaint: string } {
  const folder = path.slice(0, path.length - baseName(path).length);
  let name = baseName(path).replace(/[. ]+$/, "");
  if (name === "") return { complaint: "Give the file a name." };
  if (prefix && !name.toLowerCase().startsWith(prefix[0])) name = prefix[1] + name;
  if (endings.some((ending) => name.toLowerCase().endsWith(ending))) return folder + name;
  const extension = extensionIn(name);
  const longer = endings.find((ending) => extensionIn(ending) === extension && !ending.startsWith("."));
  if (longer) return folder + name.slice(0, -extension.length - 1) + longer;
  if (!FORMATS.has(extension)) return folder + name + endings[0];
  const complaint = `This cannot be saved as a .${extension} file. End the name in ${endings.join(" or ")}.`;
  return { complaint: otherwise ? `${complaint} ${otherwise}` : complaint };
}

// What the dialogs list at first. Files are recognised by their content too, so every dialog also offers all files.
// macOS knows only the last ending of a name, hence "gz" for .nii.gz.
import type { FileFilter } from "../electron/bridge.js";

const filter = (name: string, endings: string): FileFilter => ({ name, extensions: endings.split(" ") });

export const STUDIES = filter("Studies", "json headfield");
export const RECORDINGS = filter("Recordings", "edf edf+ bdf rec vhdr ahdr vmrk set fif raw mff avr mul data mat gz");
export const MARKS = filter("Marks", "tsv csv txt vmrk eve fif edf");
export const IMAGES = filter("Images", "nii mgz mgh hdr dcm ima mat gz");
export const SURFACES = filter(
  "Surfaces",
  "surf white pial asc srf gii off tri stl ply obj vtk vtp mz3 bnd msh geom fif mat gz",
);
export const ELECTRODES = filter(
  "Electrodes",
  "tsv csv txt sfp xyz patches elc loc locs eloc ced bvef elp hpts csd xml fif mat",
);
export const DIFFUSION = filter("Tracts and tensors", "tck trk trx nii mgz mgh hdr gz");
export const TRANSFORMS = filter("Transforms", "txt fif");
export const MAPS = filter("Source maps", "gz nii gii stc tsv csv");
export const ALL_FILES = filter("All files", "*");

function anyOf(name: string, ...filters: FileFilter[]): FileFilter {
  return { name, extensions: [...new Set(filters.flatMap(({ extensions }) => extensions))] };
}

export const HEADS = anyOf("Images and surfaces", IMAGES, SURFACES);
export const SOURCES = anyOf("Surfaces and tables", SURFACES, filter("Tables", "tsv csv txt dip npy"));
export const READABLE = anyOf("Usual files", STUDIES, RECORDINGS, HEADS, ELECTRODES, SOURCES, DIFFUSION);

/** Files with the ending of `name`, or all if it has none. */
export function filesLike(name: string): FileFilter {
  const ending = /\.([^.\s]+)$/.exec(name)?.[1].toLowerCase();
  return ending ? filter(`.${ending} files`, ending) : ALL_FILES;
}

export function admits({ extensions }: FileFilter, name: string): boolean {
  return extensions.some((ending) => ending === "*" || name.toLowerCase().endsWith(`.${ending}`));
}

import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import type { Leadfield } from "../../model/leadfield.js";
import type { Task } from "../../task.js";
import { encodeBrainstorm, isBrainstormName } from "./brainstorm.js";
import { LEADFIELD_FORMATS, type ExportContext, type LeadfieldFormat, type OutputFile } from "./context.js";
import { encodeCsv } from "./csv.js";
import { encodeFieldTrip } from "./fieldtrip.js";
import { encodeMne } from "./mne.js";
import { encodeNpy, sidecarPath } from "./npy.js";
import { encodeOpenMeeg, openMeegOutputs } from "./openmeeg.js";

export { LEADFIELD_FORMATS, type ExportContext, type LeadfieldFormat };

interface Writer {
  readonly extensions: readonly string[];
  encode(path: string, leadfield: Leadfield, context: ExportContext, task: Task): OutputFile[];
  outputs?(path: string, context: ExportContext): string[];
}

const withSidecar = (path: string): string[] => [path, sidecarPath(path)];

const WRITERS: Readonly<Record<LeadfieldFormat, Writer>> = {
  npy: { extensions: [".npy"], encode: encodeNpy, outputs: withSidecar },
  csv: { extensions: [".csv"], encode: encodeCsv, outputs: withSidecar },
  mne: { extensions: [".fif"], encode: encodeMne },
  fieldtrip: { extensions: [".mat"], encode: encodeFieldTrip },
  brainstorm: { extensions: [".mat"], encode: encodeBrainstorm },
  openmeeg: { extensions: [".mat", ".geom"], encode: encodeOpenMeeg, outputs: openMeegOutputs },
};

function writerFor(path: string, asked: LeadfieldFormat | undefined): Writer {
  const fits = (format: LeadfieldFormat): boolean =>
    WRITERS[format].extensions.some((extension) => path.toLowerCase().endsWith(extension));
  const format = asked ?? (isBrainstormName(path) ? "brainstorm" : LEADFIELD_FORMATS.find(fits));
  if (format && fits(format)) return WRITERS[format];
  throw new InputError({
    file: path,
    cause: format ? `This is no name for a file in the format "${format}".` : "No leadfield format has this extension.",
    ...(format
      ? advise`End the name in ${WRITERS[format].extensions.join(" or ")}.`
      : advise`End the name in .npy, .csv, -fwd.fif (MNE), .geom (OpenMEEG) or .mat, which is FieldTrip's unless you name another program${by("format")}.`),
  });
}

/** The paths that `encodeLeadfield` will give, for checking before the work. OpenMEEG's depend on the model. */
export function leadfieldOutputs(path: string, format?: LeadfieldFormat, model: ExportContext = {}): string[] {
  return writerFor(path, format).outputs?.(path, model) ?? [path];
}

/** The files that hold a leadfield, in the format that `context` or else the name chooses. */
export function encodeLeadfield(path: string, leadfield: Leadfield, context: ExportContext, task: Task): OutputFile[] {
  return writerFor(path, context.format).encode(path, leadfield, context, task);
}

import type { Affine } from "../../geometry/affine.js";
import type { Head } from "../../model/head.js";
import type { Landmarks } from "../../model/landmarks.js";
import type { Leadfield } from "../../model/leadfield.js";
import type { Electrode } from "../../model/sensor.js";

export const LEADFIELD_FORMATS = ["npy", "csv", "mne", "fieldtrip", "brainstorm", "openmeeg"] as const;
export type LeadfieldFormat = (typeof LEADFIELD_FORMATS)[number];

/** What an export records beside the leadfield itself. */
export interface ExportContext {
  /** By default, the file's name decides. */
  readonly format?: LeadfieldFormat;
  readonly head?: Head;
  /** The leadfield's own, as they were placed in the head. */
  readonly electrodes?: readonly Electrode[];
  /** From the meshes' frame to the one that MNE gives the electrodes, where their file tells. It goes before landmarks. */
  readonly toNeuromag?: Affine;
  /** MNE's and Brainstorm's frames are built on these. In metres, in the frame of the head's meshes. */
  readonly landmarks?: Landmarks;
  /** How the leadfield was made: version, study, formulation, solver and the like. */
  readonly provenance?: Readonly<Record<string, string | number>>;
}

export interface OutputFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

export const MESH_FRAME = "the frame of the head's meshes";

/** All that a reader needs to interpret the numbers, but for names and positions. */
export function describeExport({ head, provenance }: ExportContext, frame: string): Record<string, unknown> {
  const conductivities = head?.tissues.map(({ name, conductivity }) => {
    const { kind, ...values } = conductivity;
    return [name, conductivity.kind === "isotropic" ? conductivity.value : kind === "insulator" ? 0 : values];
  });
  return {
    program: "headfield",
    units: { gain: "V/(A*m)", position: "m", conductivity: "S/m" },
    reference: "average",
    frame,
    ...(conductivities && { conductivities: Object.fromEntries(conductivities) as unknown }),
    ...(head?.fibers?.length && { fibers: head.fibers.length }),
    provenance,
  };
}

export function electrodePositions({ electrodes }: Leadfield): number[] {
  return electrodes.flatMap(({ position }) => position);
}

export function textFile(path: string, text: string): OutputFile {
  return { path, bytes: new TextEncoder().encode(text) };
}

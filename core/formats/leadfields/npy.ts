import { pointsOf } from "../../geometry/vector.js";
import type { Leadfield } from "../../model/leadfield.js";
import { writeNpy } from "../binary/npy.js";
import { describeExport, MESH_FRAME, textFile, type ExportContext, type OutputFile } from "./context.js";

/** The whole name is kept, so that `study.npy` does not replace `study.json`. */
export function sidecarPath(path: string): string {
  return `${path}.json`;
}

/** What a bare matrix cannot hold. */
export function encodeSidecar(path: string, leadfield: Leadfield, context: ExportContext, layout: string): OutputFile {
  const { positions, normals } = leadfield.sources;
  const fields = {
    ...describeExport(context, MESH_FRAME),
    layout,
    electrodes: leadfield.electrodes.map(({ name, position }) => ({ name, position })),
    sources: pointsOf(positions),
    normals: normals && pointsOf(normals),
  };
  const lines = Object.entries(fields).flatMap(([key, value]) =>
    value === undefined ? [] : `  "${key}": ${JSON.stringify(value)}`,
  );
  return textFile(sidecarPath(path), `{\n${lines.join(",\n")}\n}\n`);
}

export const MATRIX_LAYOUT = "a row for each electrode; columns x, y, z of each source in turn";

export function encodeNpy(path: string, leadfield: Leadfield, context: ExportContext): OutputFile[] {
  const bytes = writeNpy(leadfield.gain, [leadfield.electrodes.length, leadfield.sources.positions.length]);
  return [{ path, bytes }, encodeSidecar(path, leadfield, context, MATRIX_LAYOUT)];
}

import { pointAt } from "../../geometry/vector.js";
import type { Leadfield } from "../../model/leadfield.js";
import { concatenate } from "../binary/bytes.js";
import { writeTable } from "../text/table.js";
import type { ExportContext, OutputFile } from "./context.js";
import { encodeSidecar } from "./npy.js";

const LAYOUT = "a row for each source and direction; a column for each electrode";

/** Sources run down the rows, since a spreadsheet has a million rows but only 16,384 columns. */
export function encodeCsv(path: string, leadfield: Leadfield, context: ExportContext): OutputFile[] {
  const { electrodes, sources, gain } = leadfield;
  const columns = sources.positions.length;
  const encoder = new TextEncoder();
  const header = writeTable([["source", "x_m", "y_m", "z_m", "direction", ...electrodes.map(({ name }) => name)]], ",");
  // Row by row, because the whole text may be longer than a string can be.
  const rows = Array.from({ length: columns }, (_, column) => {
    const source = Math.floor(column / 3);
    const gains = electrodes.map((_, electrode) => gain[electrode * columns + column]);
    return encoder.encode(`${[source, ...pointAt(sources.positions, source), "xyz"[column % 3], ...gains].join()}\n`);
  });
  const bytes = concatenate([encoder.encode(header), ...rows]);
  return [{ path, bytes }, encodeSidecar(path, leadfield, context, LAYOUT)];
}

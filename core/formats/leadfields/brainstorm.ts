import type { Leadfield } from "../../model/leadfield.js";
import type { Task } from "../../task.js";
import { baseName } from "../files.js";
import {
  cellValue,
  MAT_EMPTY,
  matrixValue,
  matRows,
  matStructs,
  matText,
  matTexts,
  structValue,
  textValue,
  type MatStruct,
} from "../mat/value.js";
import { writeMat } from "../mat/write.js";
import { describeExport, electrodePositions, MESH_FRAME, type ExportContext, type OutputFile } from "./context.js";
import { inFrame, toSubjectFrame } from "./frames.js";
import { unusableLeadfield, type ImportedLeadfield } from "./imported.js";

const SCS = "Brainstorm's SCS";

/** Brainstorm's database tells a file's type by its name. */
export function isBrainstormName(path: string): boolean {
  return /^headmodel.*\.mat$/i.test(baseName(path));
}

/** A head model. It has no place for the channels' names, which go in a variable of our own. */
export function encodeBrainstorm(path: string, original: Leadfield, context: ExportContext, task: Task): OutputFile[] {
  const { landmarks } = context;
  if (!landmarks) task.warn(`${path}: The study has no fiducials, so ${SCS} is taken to be ${MESH_FRAME}.`);
  if (!isBrainstormName(path)) task.warn(`${path}: Brainstorm expects a name such as headmodel_headfield.mat.`);
  const leadfield = landmarks ? inFrame(original, toSubjectFrame(landmarks)) : original;
  const { positions, normals, triangles } = leadfield.sources;
  const none = textValue("");
  const variables = {
    Gain: matrixValue(leadfield.gain, positions.length),
    GridLoc: matrixValue(positions, 3),
    GridOrient: matrixValue(normals ?? new Float64Array(positions.length), 3),
    HeadModelType: textValue(triangles ? "surface" : "volume"),
    SurfaceFile: none,
    Comment: textValue("headfield BEM"),
    EEGMethod: textValue("headfield"),
    MEGMethod: none,
    ECOGMethod: none,
    SEEGMethod: none,
    NIRSMethod: none,
    GridAtlas: MAT_EMPTY,
    GridOptions: MAT_EMPTY,
    Param: MAT_EMPTY,
    headfield: structValue({
      label: cellValue(leadfield.electrodes.map(({ name }) => textValue(name))),
      position: matrixValue(electrodePositions(leadfield), 3),
      description: textValue(JSON.stringify(describeExport(context, landmarks ? SCS : MESH_FRAME))),
    }),
  };
  return [{ path, bytes: writeMat(variables) }];
}

export function readBrainstormLeadfield(variables: MatStruct, path: string, task: Task): ImportedLeadfield {
  const matrix = matRows(variables.get("Gain"));
  if (!matrix) throw unusableLeadfield(path, "Its `Gain` is empty.");
  if (matText(variables.get("MEGMethod")))
    throw unusableLeadfield(path, "It has rows for MEG, and does not say which rows those are.");
  const { rows, columns, values } = matrix;
  // Brainstorm fills the rows of channels that it did not model with NaN.
  const gain = values.filter((_, i) => !Number.isNaN(values[i - (i % columns)]));
  const electrodeCount = gain.length / columns;
  if (electrodeCount < rows) task.note(`${path}: ${rows - electrodeCount} channels have no gain, and are left out.`);
  const ours = matStructs(variables.get("headfield")).at(0);
  return {
    format: "Brainstorm head model",
    frame: SCS,
    electrodeCount,
    gain,
    names: ours && matTexts(ours.get("label")),
    electrodePositions: matRows(ours?.get("position"))?.values,
    sourcePositions: matRows(variables.get("GridLoc"))?.values,
  };
}

import { IDENTITY_AFFINE } from "../../geometry/affine.js";
import type { Leadfield } from "../../model/leadfield.js";
import type { SourceSpace } from "../../model/sources.js";
import type { Task } from "../../task.js";
import { toRowMajor } from "../binary/bytes.js";
import { BLOCK, CHANNEL_KIND, FRAME, TAG, UNIT_VOLT } from "../fif/codes.js";
import {
  asFifText,
  block,
  channelTag,
  encodeFif,
  intTag,
  matrixTag,
  textTag,
  transformTag,
  type FifPart,
} from "../fif/write.js";
import { describeExport, MESH_FRAME, type ExportContext, type OutputFile } from "./context.js";
import { inFrame, toNeuromagFrame } from "./frames.js";

export const EEG_METHOD = 2;
export const FREE_ORIENTATION = 2;
/** A list of points, which needs no FreeSurfer subject. */
const DISCRETE_SPACE = 3;
const SHORT_NAME = /^[\x20-\x7e]{1,15}$/;

/** FIF's names are Latin-1, and are listed with colons between them. */
function storableNames(names: readonly string[], path: string, task: Task): string[] {
  const stored = names.map((name, i) => {
    const plain = asFifText(name).replaceAll(":", "_");
    return plain === name ? name : `${plain}#${i + 1}`;
  });
  const changes = names.flatMap((name, i) => (name === stored[i] ? [] : `"${name}" is "${stored[i]}"`));
  if (changes.length > 0) task.warn(`${path}: FIF cannot hold every name as it is: ${changes.join(", ")}.`);
  return stored;
}

function measurementBlock({ electrodes }: Leadfield, names: readonly string[]): FifPart {
  const channels = electrodes.map(({ position }, i) => {
    const name = SHORT_NAME.test(names[i]) ? names[i] : `#${i + 1}`;
    return channelTag({ name, position, kind: CHANNEL_KIND.eeg, unit: UNIT_VOLT, calibration: 1, range: 1 }, i + 1);
  });
  const fullNames = names.every((name) => SHORT_NAME.test(name)) ? [] : names;
  return block(
    BLOCK.parentMeasurement,
    textTag(TAG.fileName, "headfield"),
    // MNE asks for this even without MEG sensors.
    transformTag({ from: FRAME.device, to: FRAME.head, affine: IDENTITY_AFFINE }),
    intTag(TAG.channelCount, names.length),
    ...channels,
    ...fullNames.map((name) => block(BLOCK.channelInfo, textTag(TAG.channelFullName, name))),
  );
}

function sourceBlock({ positions, normals }: SourceSpace): FifPart {
  const count = positions.length / 3;
  return block(
    BLOCK.sourceSpace,
    intTag(TAG.sourceSpaceType, DISCRETE_SPACE),
    intTag(TAG.frame, FRAME.mri),
    intTag(TAG.sourceCount, count),
    matrixTag(TAG.sourcePoints, positions, 3),
    // MNE gives the points of its own grids a normal along z.
    matrixTag(TAG.sourceNormals, normals ?? positions.map((_, i) => Number(i % 3 === 2)), 3),
    intTag(TAG.sourceSelection, new Int32Array(count).fill(1)),
    intTag(TAG.sourcesInUse, count),
  );
}

function solutionBlock({ gain, sources }: Leadfield, names: readonly string[]): FifPart {
  const columns = sources.positions.length;
  return block(
    BLOCK.forward,
    intTag(TAG.includedMethods, EEG_METHOD),
    intTag(TAG.frame, FRAME.head),
    intTag(TAG.sourceOrientation, FREE_ORIENTATION),
    intTag(TAG.channelCount, names.length),
    intTag(TAG.sourceCount, columns / 3),
    block(
      BLOCK.namedMatrix,
      intTag(TAG.rowCount, columns),
      intTag(TAG.columnCount, names.length),
      textTag(TAG.columnNames, names.join(":")),
      matrixTag(TAG.forwardSolution, toRowMajor(gain, columns), names.length),
    ),
  );
}

/** A whole forward solution. The meshes' frame plays the part of MNE's MRI frame. */
export function encodeMne(path: string, leadfield: Leadfield, context: ExportContext, task: Task): OutputFile[] {
  const known = context.toNeuromag ?? (context.landmarks && toNeuromagFrame(context.landmarks));
  if (!known) task.warn(`${path}: The study has no fiducials, so MNE's head frame is taken to be ${MESH_FRAME}.`);
  if (!/[-_]fwd\.fif$/.test(path)) task.warn(`${path}: MNE expects the name of a forward solution to end in -fwd.fif.`);
  const toHead = known ?? IDENTITY_AFFINE;
  const inHead = inFrame(leadfield, toHead);
  const names = storableNames(
    leadfield.electrodes.map(({ name }) => name),
    path,
    task,
  );
  const description = JSON.stringify(describeExport(context, known ? "MNE's head frame" : MESH_FRAME));
  const escaped = description.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const content = block(
    BLOCK.mne,
    block(BLOCK.environment, textTag(TAG.commandLine, escaped)),
    block(
      BLOCK.parentMri,
      textTag(TAG.fileName, "headfield"),
      transformTag({ from: FRAME.mri, to: FRAME.head, affine: toHead }),
    ),
    measurementBlock(inHead, names),
    sourceBlock(leadfield.sources),
    solutionBlock(inHead, names),
  );
  return [{ path, bytes: encodeFif([content]) }];
}

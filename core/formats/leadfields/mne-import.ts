import { IDENTITY_AFFINE, invertAffine, transformPoints, turnVectors, type Affine } from "../../geometry/affine.js";
import { pointAt } from "../../geometry/vector.js";
import { toRowMajor } from "../binary/bytes.js";
import { damagedFif, type FifBlock } from "../fif/block.js";
import { BLOCK, FRAME, TAG } from "../fif/codes.js";
import { readChannels, readTransforms } from "../fif/structs.js";
import { unusableLeadfield, type ImportedLeadfield } from "./imported.js";
import { EEG_METHOD, FREE_ORIENTATION } from "./mne.js";

/** A source space lists every vertex or voxel, and flags those in use. */
function pointsInUse(space: FifBlock): number[] {
  const { values } = space.matrix(TAG.sourcePoints);
  const selection = space.has(TAG.sourceSelection) ? space.numbers(TAG.sourceSelection) : [];
  return Array.from(selection).flatMap((used, i) => (used ? pointAt(values, i) : []));
}

/** The EEG part of one of MNE's forward solutions, in the MRI frame, which is that of MNE's own head meshes. */
export function readMneLeadfield(root: FifBlock): ImportedLeadfield {
  const { path } = root;
  const solution = root.find(BLOCK.forward).find((block) => block.number(TAG.includedMethods) === EEG_METHOD);
  if (!solution) throw unusableLeadfield(path, "This FIF file holds no forward solution for EEG.");
  if (solution.number(TAG.sourceOrientation) !== FREE_ORIENTATION)
    throw unusableLeadfield(path, "Its sources have fixed orientations.");
  const mriToHead = readTransforms(root).find(({ from, to }) => from === FRAME.mri && to === FRAME.head);
  const named = solution.find(BLOCK.namedMatrix).find((block) => block.has(TAG.forwardSolution));
  if (!mriToHead || !named) throw damagedFif(path, "its gain or its change from MRI to head frame is missing");
  const toMri = (frame: number): Affine => {
    if (frame !== FRAME.mri && frame !== FRAME.head) throw damagedFif(path, `it is in the unknown frame ${frame}`);
    return frame === FRAME.mri ? IDENTITY_AFFINE : invertAffine(mriToHead.affine);
  };
  const { rows, columns, values } = named.matrix(TAG.forwardSolution);
  if (rows % 3 !== 0) throw damagedFif(path, "its gain does not have three columns for each source");
  const names = named.names(TAG.columnNames);
  const channels = root.find(BLOCK.parentMeasurement).flatMap(readChannels);
  const positions = names.flatMap((name) => channels.find((channel) => channel.name === name)?.position ?? []);
  const sources = root
    .find(BLOCK.sourceSpace)
    .flatMap((space) => Array.from(transformPoints(toMri(space.number(TAG.frame)), pointsInUse(space))));
  return {
    format: "MNE forward solution",
    frame: "MNE's MRI frame",
    electrodeCount: columns,
    gain: turnVectors(toMri(solution.number(TAG.frame)), toRowMajor(values, columns)),
    names,
    electrodePositions:
      positions.length === 3 * names.length ? transformPoints(toMri(FRAME.head), positions) : undefined,
    sourcePositions: Float64Array.from(sources),
  };
}

import { InputError } from "../../../errors.js";
import { damagedFif, type FifBlock } from "../../fif/block.js";
import { BLOCK, TAG, TYPE } from "../../fif/codes.js";
import { openFif } from "../../fif/read.js";
import { readChannels } from "../../fif/structs.js";
import { storedInMemory } from "../samples/slabs.js";
import {
  checkRate,
  chooseCondition,
  cutSegments,
  type OpenOptions,
  type RecordingReader,
  type StoredRecording,
} from "../stored.js";
import { readPatient, readProjectors, toChannels } from "./info.js";
import { findRawData, readFifRaw } from "./raw.js";

const STANDARD_ERROR = 101;

/** One row for each channel. Old files have a tag for each, and newer ones a matrix. */
function readRows(aspect: FifBlock): Float64Array[] {
  const tags = aspect.all(TAG.epoch);
  if (tags.length > 0 && tags[0].type < TYPE.denseMatrix) return tags.map((tag) => aspect.numbers(TAG.epoch, tag));
  const { rows, columns, values } = aspect.matrix(TAG.epoch);
  return Array.from({ length: rows }, (_, row) => values.subarray(row * columns, (row + 1) * columns));
}

function readEvoked(root: FifBlock, info: FifBlock, options: OpenOptions): StoredRecording {
  const responses = root.find(BLOCK.evoked).flatMap((set) =>
    set
      .find(BLOCK.aspect)
      .filter((aspect) => aspect.number(TAG.aspectKind) !== STANDARD_ERROR)
      .map((aspect) => ({ set, aspect })),
  );
  if (responses.length === 0) throw damagedFif(root.path, "it holds no average");
  const names = responses.map(({ set, aspect }) => [aspect, set].find((b) => b.has(TAG.comment))?.text(TAG.comment));
  const { index, ...chosen } = chooseCondition(
    names.map((name) => name?.trim() || "unnamed"),
    options,
    root.path,
  );
  const { set, aspect } = responses[index];
  const rateHz = checkRate((set.has(TAG.rate) ? set : info).number(TAG.rate), root.path);
  const channels = toChannels(readChannels(set.has(TAG.channel) ? set : info), rateHz, info);
  const rows = readRows(aspect);
  if (rows.length !== channels.length || rows.some((row) => row.length === 0 || row.length !== rows[0].length))
    throw damagedFif(root.path, `"${chosen.condition}" does not fit its ${channels.length} channels`);
  const start = set.has(TAG.firstTime) ? set.number(TAG.firstTime) : set.number(TAG.firstSample) / rateHz;
  return {
    format: "FIF evoked",
    channels,
    segments: cutSegments(rows[0].length, rateHz, [], start),
    marks: [],
    evoked: { ...chosen, averaged: aspect.has(TAG.averaged) ? Math.max(1, aspect.number(TAG.averaged)) : 1 },
    samples: storedInMemory((channel, i) => rows[channel][i]),
  };
}

export function holdsRecording(root: FifBlock): boolean {
  return root.find(BLOCK.evoked).length > 0 || findRawData(root) !== undefined;
}

export const readFifRecording: RecordingReader = async (files, path, options) => {
  const opened = await openFif(files, path);
  const { root } = opened;
  if (root.find(BLOCK.epochs).length > 0) {
    throw new InputError({
      file: path,
      cause: "This FIF file holds MNE's epochs, which headfield does not read.",
      remedy: 'Give the raw file, or save the average: mne.read_epochs(…).average().save("name-ave.fif").',
    });
  }
  const info = root.find(BLOCK.measInfo).at(0);
  if (!info || !holdsRecording(root)) {
    throw new InputError({
      file: path,
      cause: "This FIF file holds neither raw samples nor an evoked response.",
      remedy: "Give a raw.fif or an -ave.fif file.",
    });
  }
  const recording = findRawData(root) ? await readFifRaw(files, opened, info) : readEvoked(root, info, options);
  const eeg = recording.channels.filter(({ kind }) => kind === "eeg").map(({ name }) => name);
  return { ...recording, projectors: readProjectors(info, eeg), patient: readPatient(info) };
};

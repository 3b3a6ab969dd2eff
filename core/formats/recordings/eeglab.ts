import { InputError } from "../../errors.js";
import type { Vec3 } from "../../geometry/vector.js";
import { landmarkNamed, type Landmarks } from "../../model/landmarks.js";
import type { Mark } from "../../model/recording.js";
import type { Task } from "../../task.js";
import type { ByteSource, Files } from "../files.js";
import { findArrayInFile } from "../mat/in-place.js";
import { readMat } from "../mat/read.js";
import { MAT_EMPTY, matNumber, matStructs, matText, tooLargeMat, type MatStruct, type MatValue } from "../mat/value.js";
import { damaged } from "../messages.js";
import { isImplantedType, kindOfType, labelledChannel, MAX_CHANNELS, withPositions } from "./channels.js";
import { findCompanion } from "./companion.js";
import { withReferences } from "./references.js";
import {
  isSampleType,
  matrixSlab,
  storedInMemory,
  storedInSlabs,
  type MatrixLayout,
  type StoredSamples,
} from "./samples/slabs.js";
import { checkRate, cutSegments, onlyCondition, type RecordingReader, type StoredRecording } from "./stored.js";

const MAX_TRIALS = 1e6;
/** Of what has to be held in memory: all of a compressed or HDF5 file. */
const MAX_WHOLE_BYTES = 2 ** 31 - 1;
/** Where the nose points in the plane of X and Y, when it is not along +X. */
const NOSE_DIRECTIONS = new Map([
  ["-X", [-1, 0]],
  ["+Y", [0, 1]],
  ["-Y", [0, -1]],
]);

/** The field `data`, where its numbers can be read from the .set itself by window. */
interface DataInFile extends Pick<MatrixLayout, "offset" | "type" | "littleEndian"> {
  readonly kind: "in file";
  readonly source: ByteSource;
  readonly shape: readonly number[];
}

/** A dataset is either the variable `EEG`, or all of the file's variables. */
export function findDataset(variables: MatStruct): MatStruct | undefined {
  return [...matStructs(variables.get("EEG")), variables].find((set) => set.has("srate") && set.has("nbchan"));
}

async function openDataset(files: Files, path: string): Promise<{ set: MatStruct; data?: MatValue | DataInFile }> {
  const source = await files.open(path);
  const { array, rest } = (await findArrayInFile(source, "data", "EEG")) ?? {};
  const inFile: DataInFile | undefined =
    array && isSampleType(array.type) ? { ...array, type: array.type, kind: "in file", source } : undefined;
  if (!inFile && source.size > MAX_WHOLE_BYTES) throw tooLargeMat(path);
  const variables = await readMat(await (inFile && rest ? rest() : files.read(path)), path);
  const set = findDataset(variables);
  // The array that stayed in the file is this dataset's only if it is missing here.
  const own = set?.get("data") ?? MAT_EMPTY;
  if (set) return { set, data: own === MAT_EMPTY ? inFile : own };
  throw new InputError({
    file: path,
    cause: "This MAT file holds no EEGLAB dataset.",
    remedy: "Save the recording with EEGLAB's pop_saveset, or export it as BrainVision or EDF.",
  });
}

function labelOf(value: MatValue | undefined): string {
  return (matText(value) ?? String(matNumber(value) ?? "")).trim();
}

/** A fiducial has its name in its label or, where that is a number such as "E130", in its description. */
function readFiducials(locations: readonly MatStruct[], positionOf: (location: MatStruct) => Vec3): Partial<Landmarks> {
  const fiducials: Partial<Record<keyof Landmarks, Vec3>> = {};
  for (const location of locations) {
    const kind = landmarkNamed(labelOf(location.get("labels"))) ?? landmarkNamed(labelOf(location.get("description")));
    if (kind && positionOf(location).every(Number.isFinite)) fiducials[kind] ??= positionOf(location);
  }
  return fiducials;
}

function readChannels(
  set: MatStruct,
  count: number,
  rateHz: number,
  path: string,
  task: Task,
): Pick<StoredRecording, "channels" | "fiducials"> {
  const locations = matStructs(set.get("chanlocs"));
  if (locations.length > 0 && locations.length !== count)
    throw damaged(path, `It describes ${locations.length} channels, and holds samples of ${count}.`);
  const channels = Array.from({ length: count }, (_, i) => {
    const channel = labelledChannel(labelOf(locations.at(i)?.get("labels")) || String(i + 1), rateHz, "µV");
    const type = labelOf(locations.at(i)?.get("type"));
    // Importers type every channel "EEG", or give it a number, so only a word for something else counts.
    return /^[a-z]/i.test(type) && !/^unknown$/i.test(type) && kindOfType(type) === "other"
      ? { ...channel, kind: "other" as const }
      : { ...channel, implanted: channel.implanted || isImplantedType(type) };
  });
  const info = matStructs(set.get("chaninfo")).at(0);
  const nose = NOSE_DIRECTIONS.get(labelOf(info?.get("nosedir")).toUpperCase()) ?? [1, 0];
  const positionOf = (location: MatStruct): Vec3 => {
    const [x, y, z] = ["X", "Y", "Z"].map((axis) => matNumber(location.get(axis)) ?? NaN);
    return [x * nose[1] - y * nose[0], x * nose[0] + y * nose[1], z];
  };
  const typed = locations.filter((location) => /^fid/i.test(labelOf(location.get("type"))));
  const fiducials = readFiducials([...matStructs(info?.get("nodatchans")), ...typed], positionOf);
  const references = channels.map((_, i) => labelOf(locations.at(i)?.get("ref")));
  return withPositions(withReferences(channels, references, path, task), locations.map(positionOf), fiducials);
}

async function openSamples(
  files: Files,
  path: string,
  data: MatValue | DataInFile | undefined,
  [channels, samples]: [number, number],
  task: Task,
): Promise<StoredSamples> {
  const misfit = (file: string, held: number): InputError =>
    damaged(
      file,
      `It holds ${held} numbers, where ${channels} channels of ${samples} samples need ${channels * samples}.`,
    );
  if (data?.kind === "numeric" || data?.kind === "in file") {
    const held = data.shape.reduce((product, size) => product * size, 1);
    if (held !== channels * samples || data.shape[0] !== channels) throw misfit(path, held);
    if (data.kind === "in file") return storedInSlabs([matrixSlab(data.source, { ...data, channels, samples })]);
    return storedInMemory((channel, i) => data.values[i * channels + channel]);
  }
  const dataPath = await findCompanion(files, path, matText(data), [".fdt", ".dat"], task);
  if (dataPath === undefined) {
    throw new InputError({
      file: path,
      cause: `The file of its samples, "${labelOf(data)}", is missing.`,
      remedy: "Keep the .set and the .fdt together in one folder.",
    });
  }
  const source = await files.open(dataPath);
  if (source.size !== 4 * channels * samples) throw misfit(dataPath, Math.floor(source.size / 4));
  // The older .dat is the transpose of the .fdt.
  const byChannel = /\.dat$/i.test(dataPath);
  return storedInSlabs([
    matrixSlab(source, { offset: 0, type: "f4", littleEndian: true, channels, samples, byChannel }),
  ]);
}

/** Latencies count samples from 1, through all epochs. A boundary's duration is that of what was cut out. */
function readEvents(set: MatStruct, rateHz: number, path: string, task: Task): Mark[] {
  const events = matStructs(set.get("event"));
  const marks = events.flatMap((event) => {
    const [latency, length] = ["latency", "duration"].map((field) => matNumber(event.get(field)) ?? NaN);
    const label = labelOf(event.get("type"));
    const duration = length > 0 && !isBoundary(label) ? length / rateHz : 0;
    return Number.isFinite(latency) ? { time: (latency - 1) / rateHz, duration, label } : [];
  });
  if (marks.length < events.length)
    task.warn(`${path}: ${events.length - marks.length} events have no latency, and are left out.`);
  return marks;
}

/** Where events are numbers, EEGLAB writes a boundary as -99. */
function isBoundary(label: string): boolean {
  return label.toLowerCase() === "boundary" || label === "-99";
}

export const readEeglab: RecordingReader = async (files, path, options, task) => {
  const { set, data } = await openDataset(files, path);
  const count = (field: string, most: number, fallback = NaN): number => {
    const value = matNumber(set.get(field)) ?? fallback;
    if (Number.isInteger(value) && value > 0 && value <= most) return value;
    throw damaged(path, `Its field ${field} is missing or impossible.`);
  };
  const [channels, points, trials] = [
    count("nbchan", MAX_CHANNELS),
    count("pnts", Infinity),
    count("trials", MAX_TRIALS, 1),
  ];
  const rateHz = checkRate(matNumber(set.get("srate")) ?? NaN, path);
  const samples = await openSamples(files, path, data, [channels, points * trials], task);
  const marks = readEvents(set, rateHz, path, task);
  // A boundary lies half way between two samples.
  const boundaries = marks.filter(({ label }) => isBoundary(label)).map(({ time }) => Math.ceil(time * rateHz - 0.01));
  const epochStarts = Array.from({ length: trials }, (_, trial) => trial * points);
  // A single epoch that starts before its event is how an average is kept.
  const xmin = matNumber(set.get("xmin")) ?? 0;
  const start = trials === 1 && xmin < 0 && xmin * rateHz > -points ? xmin : 0;
  return {
    format: "EEGLAB",
    ...readChannels(set, channels, rateHz, path, task),
    segments: cutSegments(points * trials, rateHz, [...boundaries, ...epochStarts], start),
    marks: marks.map((mark) => ({ ...mark, time: start + mark.time })),
    evoked: start < 0 ? onlyCondition("average", 1, options, path) : undefined,
    patient: labelOf(set.get("subject")) || undefined,
    samples,
  };
};

import { InputError } from "../../../errors.js";
import type { Vec3 } from "../../../geometry/vector.js";
import type { Task } from "../../../task.js";
import { excerpt } from "../../../words.js";
import type { Files } from "../../files.js";
import { damaged } from "../../messages.js";
import { decodeText } from "../../text/decode.js";
import { fieldsOf, readIni, type IniFile } from "../../text/ini.js";
import { parseNumber } from "../../text/number.js";
import { labelledChannel, MAX_CHANNELS, withPositions, type StoredChannel } from "../channels.js";
import { findCompanion } from "../companion.js";
import { withReferences } from "../references.js";
import { matrixSlab, sampleBytes, storedInSlabs, type SampleType, type StoredSamples } from "../samples/slabs.js";
import { parseTextSamples } from "../samples/text.js";
import { checkRate, cutSegments, onlyCondition, type RecordingReader } from "../stored.js";
import { markersAsMarks, readMarkers, type Marker } from "./markers.js";

const COMMON = "Common Infos";
const BINARY = "Binary Infos";
const BINARY_TYPES = { INT_16: "i2", UINT_16: "u2", INT_32: "i4", IEEE_FLOAT_32: "f4" } as const;
const YES_NO = { NO: false, YES: true };

/** The meaning of one of a setting's allowed words. The first is the format's default. */
function choice<T>(header: IniFile, section: string, key: string, meanings: Readonly<Record<string, T>>): T {
  const words = Object.keys(meanings);
  const word = header.get(section, key)?.toUpperCase() ?? words[0];
  if (words.includes(word)) return meanings[word];
  throw new InputError({
    file: header.path,
    cause: `Its ${key} is ${excerpt(word)}, and headfield reads only ${words.join(", ")}.`,
    remedy: "Export the recording's samples in time again, with one of these.",
  });
}

function wholeNumber(header: IniFile, section: string, key: string, fallback = NaN): number {
  const text = header.get(section, key);
  const value = text === undefined ? fallback : parseNumber(text);
  if (Number.isInteger(value) && value >= 0) return value;
  throw damaged(
    header.path,
    `Its ${key} is ${text === undefined ? "missing" : `${excerpt(text)}, not a whole number`}.`,
  );
}

/** Radius in mm, inclination from the vertex (negative on the left), and azimuth from the right ear, in degrees. */
function toPosition([radius, theta, phi]: number[]): Vec3 {
  const [inclination, azimuth] = [theta, phi].map((degrees) => (degrees * Math.PI) / 180);
  const across = radius * Math.sin(inclination);
  return [across * Math.cos(azimuth), across * Math.sin(azimuth), radius * Math.cos(inclination)];
}

function readChannels(header: IniFile, rateHz: number, task: Task): readonly StoredChannel[] {
  const { path } = header;
  const count = wholeNumber(header, COMMON, "NumberOfChannels");
  if (count === 0 || count > MAX_CHANNELS) throw damaged(path, `It claims ${count} channels.`);
  const perChannel = (section: string): (string[] | undefined)[] => {
    const rows = new Array<string[] | undefined>(count).fill(undefined);
    for (const entry of header.entries(section) ?? []) {
      const index = Number(/^ch(\d+)$/.exec(entry.key)?.[1]) - 1;
      if (Number.isNaN(index)) continue;
      if (index < 0 || index >= count || rows[index])
        throw damaged(
          path,
          `Line ${entry.line} describes channel ${index + 1} again, or one beyond the ${count} that it has.`,
        );
      rows[index] = fieldsOf(entry);
    }
    return rows;
  };
  const rows = perChannel("Channel Infos");
  if (rows.includes(undefined))
    task.warn(
      `${path}: Channel ${rows.indexOf(undefined) + 1} has no line. Such channels get a number, and steps of 1 µV.`,
    );
  const channels = rows.map((fields = [], i) => {
    // A writer that follows its locale parts "0,5" into two fields.
    if (/^\d+$/.test(fields[3] ?? "")) fields.splice(2, 2, `${fields[2]}.${fields[3]}`);
    const [name, , resolution, unit] = fields;
    const step = resolution ? parseNumber(resolution) : 1;
    if (!step) throw damaged(path, `The resolution of channel ${i + 1} is ${excerpt(resolution)}.`);
    return labelledChannel(name || String(i + 1), rateHz, unit || "µV", step);
  });
  const positions = perChannel("Coordinates").map((fields) => fields && toPosition(fields.map(parseNumber)));
  const references = rows.map((fields) => fields?.[1] ?? "");
  return withReferences(withPositions(channels, positions).channels, references, path, task);
}

async function openSamples(
  files: Files,
  header: IniFile,
  path: string,
  channels: number,
  task: Task,
): Promise<{ count: number; samples: StoredSamples }> {
  const byChannel = choice(header, COMMON, "DataOrientation", { MULTIPLEXED: false, VECTORIZED: true });
  const stated = wholeNumber(header, COMMON, "DataPoints", 0);
  const checked = (held: number): number => {
    // With the wrong length, every channel but the first of a vectorized file would start in the wrong place.
    if (held < 1 || held < stated || (byChannel && stated > 0 && held !== stated) || (byChannel && held % 1 !== 0))
      throw damaged(
        path,
        `It holds ${Number(held.toFixed(2))} samples of ${channels} channels${stated ? `, and the header says ${stated}` : ""}.`,
      );
    if (held % 1 !== 0)
      task.warn(`${path}: It ends in the middle of a sample. Check that it is whole, and has ${channels} channels.`);
    else if (held > stated && stated > 0)
      task.warn(`${path}: ${held - stated} samples beyond the header's count are ignored.`);
    return stated || Math.floor(held);
  };
  if (choice(header, COMMON, "DataFormat", { ASCII: true, BINARY: false })) {
    const [skipLines, skipColumns] = ["SkipLines", "SkipColumns"].map((key) =>
      wholeNumber(header, "ASCII Infos", key, 0),
    );
    const text = decodeText(await files.read(path), path);
    const { count, samples } = parseTextSamples(text, { channels, byChannel, skipLines, skipColumns }, path);
    return { count: checked(count), samples };
  }
  for (const key of ["ChannelOffset", "SegmentHeaderSize"]) choice(header, BINARY, key, { "0": 0 });
  const source = await files.open(path);
  const type: SampleType = choice(header, BINARY, "BinaryFormat", BINARY_TYPES);
  const [offset, trailer] = ["DataOffset", "TrailerSize"].map((key) => wholeNumber(header, BINARY, key, 0));
  const count = checked((source.size - offset - trailer) / channels / sampleBytes(type));
  const littleEndian = type === "f4" || !choice(header, BINARY, "UseBigEndianOrder", YES_NO);
  const slab = matrixSlab(source, { offset, type, littleEndian, channels, samples: count, byChannel });
  return { count, samples: storedInSlabs([slab]) };
}

async function findMarkers(files: Files, header: IniFile, task: Task): Promise<Marker[]> {
  const stated = header.get(COMMON, "MarkerFile");
  const path = await findCompanion(files, header.path, stated, [".vmrk", ".amrk"], task);
  if (path !== undefined) return readMarkers(await readIni(files, path, task), task);
  if (stated)
    task.warn(`${header.path}: Its marker file, "${stated}", is missing, so it has no marks and shows no pauses.`);
  return [];
}

/** Brain Products' Core Data Format, with the ASCII and segmented exports of its Analyzer. `path` is the header. */
export const readBrainVision: RecordingReader = async (files, path, options, task) => {
  const header = await readIni(files, path, task);
  if (!header.entries(COMMON)) throw damaged(path, "It is not a BrainVision header: it has no section [Common Infos].");
  choice(header, COMMON, "DataType", { TIMEDOMAIN: true });
  const interval = header.get(COMMON, "SamplingInterval");
  if (interval === undefined) throw damaged(path, "Its SamplingInterval is missing.");
  const rateHz = checkRate(1e6 / parseNumber(interval), path);
  const channels = readChannels(header, rateHz, task);
  const stated = header.get(COMMON, "DataFile");
  const dataPath = await findCompanion(files, path, stated, [".eeg", ".dat", ".seg", ".avg"], task);
  if (dataPath === undefined) {
    throw new InputError({
      file: path,
      cause: `Its data file${stated ? `, "${stated}",` : ""} is missing.`,
      remedy: "Keep the header, the samples (.eeg or .dat) and the markers (.vmrk) together in one folder.",
    });
  }
  // The recorder that writes .ahdr stores one channel more than it lists.
  const storedChannels = channels.length + Number(/\.ahdr$/i.test(path));
  const { count, samples } = await openSamples(files, header, dataPath, storedChannels, task);
  const markers = await findMarkers(files, header, task);
  const ofType = (type: string): number[] =>
    markers.filter((m) => m.type.toLowerCase() === type).map((m) => Math.round(m.sample));
  const epoch = wholeNumber(header, COMMON, "SegmentDataPoints", 0) || count;
  const epochStarts = Array.from({ length: Math.min(count / epoch, 1e6) }, (_, i) => i * epoch);
  const isAverage = choice(header, COMMON, "Averaged", YES_NO) && epoch >= count;
  const start = isAverage ? 0 - (ofType("time 0").at(0) ?? 0) / rateHz : 0;
  const averaged = Math.max(1, wholeNumber(header, COMMON, "AveragedSegments", 1));
  return {
    format: "BrainVision",
    channels,
    segments: cutSegments(count, rateHz, [...ofType("new segment"), ...epochStarts], start),
    marks: markersAsMarks(markers, rateHz).map((mark) => ({ ...mark, time: start + mark.time })),
    evoked: isAverage ? onlyCondition("average", averaged, options, path) : undefined,
    samples,
  };
};

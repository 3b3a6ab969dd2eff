import type { Vec3 } from "../../../geometry/vector.js";
import { landmarkNamed } from "../../../model/landmarks.js";
import type { Mark } from "../../../model/recording.js";
import type { Task } from "../../../task.js";
import type { Files } from "../../files.js";
import { damaged } from "../../messages.js";
import { decodeText } from "../../text/decode.js";
import { parseNumber } from "../../text/number.js";
import { findAll, parseXml, textOf, type XmlNode } from "../../text/xml.js";
import { labelledChannel, withPositions } from "../channels.js";
import { storedInSlabs } from "../samples/slabs.js";
import {
  chooseCondition,
  cutSegments,
  pointMark,
  type OpenOptions,
  type RecordingReader,
  type StoredRecording,
  type StoredSegment,
} from "../stored.js";
import { readMffSignal } from "./mff-signal.js";

const ENTITIES: Readonly<Record<string, string>> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };
const SENSOR_TYPES = { electrode: 0, reference: 1 };
const FIDUCIAL_TYPE = 2;

function numberOf(node: XmlNode, name: string): number {
  return parseNumber(textOf(node, name) ?? "");
}

/** The text of a direct child, since events and categories hold further names and labels within. */
function wordOf(node: XmlNode, name: string): string {
  const text = node.children.find((child) => child.name === name)?.text ?? "";
  return text.replace(/&(lt|gt|amp|quot|apos);/g, (_, entity: string) => ENTITIES[entity]).trim();
}

/** Seconds from one time stamp to another. They have six or nine decimals, and `Date` only three. */
function secondsBetween(from: string, to: string): number {
  const whole = (stamp: string): number => Date.parse(stamp.replace(/\.\d+/, "")) / 1000;
  const fraction = (stamp: string): number => Number(/\.\d+/.exec(stamp)?.[0] ?? 0);
  return whole(to) - whole(from) + fraction(to) - fraction(from);
}

/** The folder that Net Station shows as one file. */
class MffFolder {
  constructor(
    private readonly files: Files,
    readonly path: string,
    readonly names: readonly string[],
  ) {}

  /** An empty element if the file is missing. */
  async xml(name: string): Promise<XmlNode> {
    if (!this.names.includes(name)) return { name: "", attributes: {}, children: [], text: "" };
    const path = this.files.join(this.path, name);
    return parseXml(decodeText(await this.files.read(path), path), path);
  }

  /** Signal files are numbered, and the description with the same number says what each holds. */
  async findEeg(): Promise<{ signal: string; info: XmlNode }> {
    for (const name of this.names.filter((candidate) => /^signal\d+\.bin$/.test(candidate))) {
      const info = await this.xml(name.replace("signal", "info").replace(".bin", ".xml"));
      if (findAll(info, "EEG").length > 0) return { signal: this.files.join(this.path, name), info };
    }
    throw damaged(this.path, "It holds no signal1.bin with an info1.xml that describes it as EEG.");
  }
}

async function readChannels(
  folder: MffFolder,
  info: XmlNode,
  count: number,
  rateHz: number,
): Promise<Pick<StoredRecording, "channels" | "fiducials">> {
  const sensorsIn = async (name: string): Promise<XmlNode[]> =>
    findAll(await folder.xml(name), "sensor").filter((sensor) =>
      Object.values(SENSOR_TYPES).includes(numberOf(sensor, "type")),
    );
  const sensors = await sensorsIn("sensorLayout.xml");
  if (sensors.length > 0 && sensors.length !== count)
    throw damaged(folder.path, `Its sensor layout lists ${sensors.length} channels, and its samples have ${count}.`);
  const placed = new Map((await sensorsIn("coordinates.xml")).map((sensor) => [numberOf(sensor, "number"), sensor]));
  const calibration = findAll(info, "calibration").find((node) => wordOf(node, "type") === "GCAL");
  const gains = new Map(
    (calibration ? findAll(calibration, "ch") : []).map((ch, i) => [
      Number(ch.attributes.n ?? i + 1),
      parseNumber(ch.text),
    ]),
  );
  const excluded = findAll(info, "channels").filter(({ attributes }) => attributes.exclusion === "badChannels");
  const bad = new Set(excluded.flatMap(({ text }) => text.split(/\s+/).map(Number)));
  const numbers = Array.from({ length: count }, (_, i) =>
    sensors.length > 0 ? numberOf(sensors[i], "number") : i + 1,
  );
  const channels = numbers.map((number, i) => {
    const gain = gains.get(i + 1) ?? 1;
    if (Number.isNaN(gain + number)) throw damaged(folder.path, `Channel ${i + 1} has no readable number or gain.`);
    return {
      ...labelledChannel((sensors.length > 0 && wordOf(sensors[i], "name")) || `E${number}`, rateHz, "µV", gain),
      bad: bad.has(number),
    };
  });
  const positionOf = (sensor: XmlNode): Vec3 => [numberOf(sensor, "x"), numberOf(sensor, "y"), numberOf(sensor, "z")];
  const positions = numbers.map((number) => placed.get(number)).map((sensor) => sensor && positionOf(sensor));
  const fiducials = findAll(await folder.xml("coordinates.xml"), "sensor").flatMap((sensor) => {
    const kind = numberOf(sensor, "type") === FIDUCIAL_TYPE && landmarkNamed(wordOf(sensor, "name"));
    return kind && positionOf(sensor).every(Number.isFinite) ? [[kind, positionOf(sensor)] as const] : [];
  });
  return withPositions(channels, positions, Object.fromEntries(fiducials));
}

/** Also the seconds in one tick of the epochs' clock: micro- or nanoseconds, whichever adds up to the samples held. */
async function readEpochs(
  folder: MffFolder,
  count: number,
  rateHz: number,
): Promise<{ segments: StoredSegment[]; tick: number }> {
  const epochs = findAll(await folder.xml("epochs.xml"), "epoch").map((epoch) => [
    numberOf(epoch, "beginTime"),
    numberOf(epoch, "endTime"),
  ]);
  if (epochs.length === 0) return { segments: cutSegments(count, rateHz), tick: 1e-6 };
  const isOrdered = epochs.every(([begin, end], i) => end > begin && begin >= (epochs[i - 1]?.[1] ?? 0));
  for (const tick of isOrdered ? [1e-6, 1e-9] : []) {
    let stored = 0;
    const segments = epochs.map(([begin, end]) => {
      const length = Math.round((end - begin) * tick * rateHz);
      return { start: begin * tick, duration: length / rateHz, stored: ((stored += length) - length) / rateHz };
    });
    if (stored === count) return { segments, tick };
  }
  throw damaged(folder.path, `The times in its epochs.xml do not add up to its ${count} samples.`);
}

async function readEvents(folder: MffFolder, tick: number, task: Task): Promise<Mark[]> {
  const started = textOf(await folder.xml("info.xml"), "recordTime") ?? "";
  const tracks: Mark[][] = [];
  for (const name of folder.names.filter((candidate) => /^Events.*\.xml$/.test(candidate))) {
    const marks = findAll(await folder.xml(name), "event").map((event) => ({
      time: secondsBetween(started, wordOf(event, "beginTime")),
      duration: numberOf(event, "duration") * tick || 0,
      label: wordOf(event, "code") || wordOf(event, "label"),
    }));
    const timed = marks.filter(({ time }) => Number.isFinite(time));
    if (timed.length < marks.length)
      task.warn(
        `${folder.path}: ${marks.length - timed.length} events in ${name} have no readable time, and are left out.`,
      );
    tracks.push(timed);
  }
  return tracks.flat();
}

/** Categories name the epochs of a segmented file. Where each is an average, they are the conditions. */
async function withCategories(
  recording: StoredRecording,
  folder: MffFolder,
  tick: number,
  options: OpenOptions,
): Promise<StoredRecording> {
  const entries = findAll(await folder.xml("categories.xml"), "cat").flatMap((category) =>
    findAll(category, "seg").map((seg) => ({
      name: wordOf(category, "name"),
      seg,
      event: numberOf(seg, "evtBegin") * tick,
    })),
  );
  if (entries.length === 0 || entries.some(({ seg }) => wordOf(seg, "name") !== "Average")) {
    const marks = entries.map(({ name, seg, event }) =>
      pointMark(event, seg.attributes.status === "bad" ? `bad ${name}` : name),
    );
    return { ...recording, marks: [...recording.marks, ...marks] };
  }
  const { index, ...chosen } = chooseCondition(
    entries.map(({ name }) => name),
    options,
    folder.path,
  );
  const { seg, event } = entries[index];
  const segment = recording.segments.find(({ start }) => start === numberOf(seg, "beginTime") * tick);
  if (!segment || Number.isNaN(event))
    throw damaged(folder.path, `Its average "${chosen.condition}" is none of its epochs.`);
  const count = findAll(seg, "key").find((key) => wordOf(key, "keyCode") === "#seg");
  const evoked = { ...chosen, averaged: Math.max(1, (count && numberOf(count, "data")) || 1) };
  return { ...recording, segments: [{ ...segment, start: segment.start - event }], marks: [], evoked };
}

/** EGI's Metafile Format. Only the EEG is read, not the auxiliary signals that lie in a file of their own. */
export const readMff: RecordingReader = async (files, path, options, task) => {
  const folder = new MffFolder(files, path, await files.list(path));
  const { signal, info } = await folder.findEeg();
  const { slabs, channels, rateHz } = await readMffSignal(await files.open(signal));
  const count = slabs.reduce((sum, { blocks, samples }) => sum + blocks * samples, 0);
  const { segments, tick } = await readEpochs(folder, count, rateHz);
  const recording = {
    format: "EGI MFF",
    ...(await readChannels(folder, info, channels, rateHz)),
    segments,
    marks: await readEvents(folder, tick, task),
    samples: storedInSlabs(slabs),
  };
  return withCategories(recording, folder, tick, options);
};

import { InputError } from "../../../errors.js";
import { ByteReader } from "../../binary/bytes.js";
import { damaged } from "../../messages.js";
import { decodeLabel } from "../../text/decode.js";
import { labelledChannel, MAX_CHANNELS } from "../channels.js";
import { matrixSlab, sampleBytes, storedInSlabs, type SampleType } from "../samples/slabs.js";
import { checkRate, cutSegments, pointMark, type RecordingReader } from "../stored.js";

const MAX_HEADER_BYTES = 1 << 17;
/** An odd version is the segmented form of the even one before it. */
const TYPES: Readonly<Record<number, SampleType | undefined>> = { 2: "i2", 4: "f4", 6: "f8" };
/** Before each segment: its category and its time. */
const SEGMENT_HEADER_BYTES = 6;

/** Net Station's "simple binary": a header, then the channels and one line for each kind of event, interleaved. */
export const readEgiRaw: RecordingReader = async (files, path) => {
  const source = await files.open(path);
  const header = new ByteReader(await source.read(0, MAX_HEADER_BYTES), path, false);
  const version = header.number("i4");
  const type = TYPES[version & ~1];
  if (!type) {
    throw new InputError({
      file: path,
      cause: "This is not one of EGI's simple binary files, the only .raw that headfield reads.",
      remedy: "Export the recording as EDF or BrainVision.",
    });
  }
  header.skip(16);
  const [rate, count, , bits, range] = header.numbers("u2", 5);
  const isSegmented = version % 2 === 1;
  const categories = Array.from({ length: isSegmented ? header.number("u2") : 0 }, () =>
    decodeLabel(header.take(header.number("u1"))),
  );
  const blocks = isSegmented ? header.number("u2") : 1;
  const samples = header.number("u4");
  const events = Array.from({ length: header.number("u2") }, () => decodeLabel(header.take(4)).trim());
  const channels = count + events.length;
  const gap = isSegmented ? SEGMENT_HEADER_BYTES : 0;
  const blockStride = gap + samples * channels * sampleBytes(type);
  if (count * blocks * samples === 0 || channels > MAX_CHANNELS || header.at + blocks * blockStride > source.size)
    throw damaged(
      path,
      `It does not hold the ${blocks * samples} samples of ${count} channels that its header promises.`,
    );

  const rateHz = checkRate(rate, path);
  const step = bits === 0 && range === 0 ? 1 : range / 2 ** bits;
  if (step === 0) throw damaged(path, "Its header gives the amplifier no range.");
  const starts = Array.from({ length: blocks }, (_, block) => block * samples);
  const marks = [];
  for (let block = 0; block < blocks && isSegmented; block++) {
    const category = new ByteReader(await source.read(header.at + block * blockStride, 2), path, false).number("u2");
    marks.push(pointMark(starts[block] / rateHz, categories[category - 1] ?? "segment"));
  }
  const matrix = matrixSlab(source, { offset: header.at + gap, type, littleEndian: false, channels, samples });
  return {
    format: "EGI simple binary",
    channels: [
      ...Array.from({ length: count }, (_, i) => labelledChannel(`E${i + 1}`, rateHz, "µV", step)),
      ...events.map((code) => labelledChannel(code, rateHz, "")),
    ],
    segments: cutSegments(blocks * samples, rateHz, starts),
    marks,
    samples: storedInSlabs([{ ...matrix, blocks, blockStride }]),
    triggers: {
      lines: events.map((label, i) => ({ channel: count + i, label, code: (stored) => Number(stored !== 0) })),
      bytes: source.size,
    },
  };
};

import { InputError } from "../../../errors.js";
import { sizeOf } from "../../binary/bytes.js";
import { damagedFif, SAMPLE_TYPES, TAG_HEADER_BYTES, type FifBlock } from "../../fif/block.js";
import { BLOCK, CHANNEL_KIND, TAG } from "../../fif/codes.js";
import { openFif } from "../../fif/read.js";
import { readChannels, type FifChannel } from "../../fif/structs.js";
import { baseName, type ByteSource, type Files } from "../../files.js";
import { matrixSlab, storedInSlabs, type Slab } from "../samples/slabs.js";
import { checkRate, cutSegments, type StoredRecording, type Trigger } from "../stored.js";
import { readAnnotations, readClock, toChannels } from "./info.js";

const NEXT_FILE = 2;

interface OpenFif {
  readonly root: FifBlock;
  readonly source: ByteSource;
}

/** A slab of buffers, and the number that the acquisition gave to its first sample. */
type NumberedSlab = Slab & { readonly first: number };

export function findRawData(root: FifBlock): FifBlock | undefined {
  return [BLOCK.rawData, BLOCK.continuousData, BLOCK.shieldedRawData].flatMap((kind) => root.find(kind)).at(0);
}

function readSlabs({ root, source }: OpenFif, channels: number): NumberedSlab[] {
  const block = findRawData(root);
  if (!block) throw damagedFif(root.path, "it holds no raw samples");
  let first = block.has(TAG.firstSample) ? block.number(TAG.firstSample) : 0;
  let skipped = 0;
  return block.tags.flatMap((tag) => {
    if (tag.kind === TAG.dataSkip) skipped += block.numbers(tag.kind, tag)[0];
    if (tag.kind !== TAG.dataBuffer || tag.size === 0) return [];
    const type = SAMPLE_TYPES[tag.type];
    const samples = type ? tag.size / sizeOf(type) / channels : NaN;
    if (!type || !Number.isInteger(samples) || !(skipped >= 0))
      throw damagedFif(
        root.path,
        `the buffer at byte ${tag.offset} does not hold real samples of ${channels} channels`,
      );
    // A skip counts in buffers of the size that follows it.
    first += skipped * samples;
    skipped = 0;
    const buffer = matrixSlab(source, { offset: tag.offset, type, littleEndian: false, channels, samples });
    const slab = { ...buffer, blocks: tag.buffers, blockStride: TAG_HEADER_BYTES + tag.size, first };
    first += tag.buffers * samples;
    return slab;
  });
}

/** FIF files end at 2 GiB, and a longer recording names the file that continues it. */
async function readSplitSlabs(files: Files, opened: OpenFif, channels: number): Promise<NumberedSlab[]> {
  const parts: NumberedSlab[][] = [];
  const seen = new Set<string>();
  for (let part = opened; ;) {
    const { path } = part.root;
    if (seen.has(baseName(path))) throw damagedFif(path, "its parts continue each other in a circle");
    seen.add(baseName(path));
    parts.push(readSlabs(part, channels));
    const link = part.root.find(BLOCK.reference).find((block) => block.number(TAG.referenceRole) === NEXT_FILE);
    if (!link) return parts.flat();
    const next = files.join(files.folderOf(path), baseName(link.text(TAG.referenceFileName)));
    if ((await files.kind(next)) !== "file") {
      throw new InputError({
        file: path,
        cause: `The recording continues in "${baseName(next)}", which is not beside it.`,
        remedy: "Keep all parts of a split recording in one folder, under the names that they were saved with.",
      });
    }
    part = await openFif(files, next);
  }
}

/** Neuromag systems sum their trigger lines in one channel. Other files have one, or lines that each stand alone. */
function findTriggers(channels: readonly FifChannel[]): Trigger[] {
  const all = channels.flatMap(({ kind }, channel) => (kind === CHANNEL_KIND.trigger ? channel : []));
  const sum = ["STI101", "STI 014"].flatMap((name) => all.filter((channel) => channels[channel].name === name)).at(0);
  const lines = sum === undefined ? all : [sum];
  return lines.map((channel) => ({
    channel,
    code: (stored) => Math.round(stored * channels[channel].calibration * channels[channel].range),
    label: lines.length > 1 ? channels[channel].name : undefined,
  }));
}

export async function readFifRaw(files: Files, opened: OpenFif, info: FifBlock): Promise<StoredRecording> {
  const { root } = opened;
  const rateHz = checkRate(info.number(TAG.rate), root.path);
  const channels = readChannels(info);
  const slabs = await readSplitSlabs(files, opened, channels.length);
  if (slabs.length === 0) throw damagedFif(root.path, "it holds no raw samples");
  const sample = slabs[0].first;
  const [started, annotations] = [readClock(info), readAnnotations(root)];
  const shift = (annotations.clock ?? 0) - (annotations.clock === undefined ? 0 : (started ?? annotations.clock));
  const marks = annotations.marks.map((mark) => ({ ...mark, time: mark.time + shift - sample / rateHz }));
  // MNE marks where it has joined two recordings.
  const joins = marks.filter(({ label }) => /^(edge|bad) boundary$/i.test(label)).map(({ time }) => time * rateHz);

  const stretches: { first: number; count: number; before: number }[] = [];
  let total = 0;
  for (const slab of slabs) {
    const last = stretches.at(-1);
    const [first, count] = [slab.first - sample, slab.blocks * slab.samples];
    if (last && first < last.first + last.count) throw damagedFif(slab.source.path, "its samples overlap earlier ones");
    if (last && first === last.first + last.count) last.count += count;
    else stretches.push({ first, count, before: total });
    total += count;
  }
  const segments = stretches.flatMap(({ first, count, before }) => {
    const cuts = joins.map((join) => Math.round(join) - first);
    const pieces = cutSegments(count, rateHz, cuts, first / rateHz);
    return pieces.map((piece) => ({ ...piece, stored: piece.stored + before / rateHz }));
  });
  return {
    format: "FIF raw",
    channels: toChannels(channels, rateHz, info).map((c, i) => ({ ...c, gain: c.gain * channels[i].range })),
    segments,
    marks,
    origin: { sample, clock: started === undefined ? undefined : started + sample / rateHz },
    samples: storedInSlabs(slabs),
    triggers: {
      lines: findTriggers(channels),
      bytes: slabs.reduce((sum, slab) => sum + slab.blocks * slab.blockStride, 0),
    },
  };
}

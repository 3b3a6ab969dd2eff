import { BLOCK, CHANNEL_KIND, TAG, UNIT_VOLT } from "../../core/formats/fif/codes.js";
import type { FifChannel } from "../../core/formats/fif/structs.js";
import {
  block,
  channelTag,
  encodeFif,
  intTag,
  matrixTag,
  textTag,
  type FifPart,
} from "../../core/formats/fif/write.js";
import { matrixValue, structValue, textValue, type MatValue } from "../../core/formats/mat/value.js";
import { writeMat } from "../../core/formats/mat/write.js";
import { encodeEdf } from "../../testbed/edf.js";
import type { Contents } from "../formats/support.js";
import { floatTag } from "../support/fif.js";

/** One small recording, which each function below saves in another format. In microvolts, at 4 Hz. */
export const NAMES = ["Fp1", "Cz", "O2"];
export const SAMPLES = [
  [1, 2, 3, 4, 5, 6, 7, 8],
  [-10, -20, -30, -40, -50, -60, -70, -80],
  [100, 0, -100, 0, 100, 0, -100, 0],
];
export const INTERLEAVED = SAMPLES[0].flatMap((_, i) => SAMPLES.map((row) => row[i]));

export const bytesOf = (array: ArrayBufferView) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
const bigEndian = (array: Int16Array | Int32Array | Float32Array) =>
  array.BYTES_PER_ELEMENT === 2 ? bytesOf(array).swap16() : bytesOf(array).swap32();

export const edfSignals = (names = NAMES) =>
  names.map((label, i) => ({ label, rateHz: 4, samples: SAMPLES[i % 3].map((value) => value * 1e-6) }));

export const edf = (more: Partial<Parameters<typeof encodeEdf>[0]> = {}) =>
  encodeEdf({ signals: edfSignals(), marks: [{ time: 1.25, label: "spike" }], ...more });

export const VHDR = `Brain Vision Data Exchange Header File Version 1.0
[Common Infos]
Codepage=UTF-8
DataFile=a.eeg
MarkerFile=a.vmrk
DataFormat=BINARY
DataOrientation=MULTIPLEXED
NumberOfChannels=3
SamplingInterval=250000
[Binary Infos]
BinaryFormat=INT_16
[Channel Infos]
Ch1=Fp1,,0.5,µV
Ch2=Cz,,0.5,µV
Ch3=O2,,0.5,µV
`;

export const vmrk = (...markers: string[]) =>
  `Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\n${markers.map((text, i) => `Mk${i + 1}=${text}\n`).join("")}`;

export const brainVision = (more: Contents = {}): Contents => ({
  "a.vhdr": VHDR,
  "a.vmrk": vmrk("Comment,spike,6,1,0"),
  "a.eeg": bytesOf(Int16Array.from(INTERLEAVED, (value) => 2 * value)),
  ...more,
});

export const scalar = (value: number) => matrixValue([value], 1);

export const eeglabFields = (more: Record<string, MatValue> = {}) => ({
  nbchan: scalar(3),
  pnts: scalar(8),
  trials: scalar(1),
  srate: scalar(4),
  xmin: scalar(0),
  data: matrixValue(SAMPLES.flat(), 8),
  chanlocs: structValue(...NAMES.map((name) => ({ labels: textValue(name) }))),
  event: structValue({ type: textValue("spike"), latency: scalar(6) }),
  ...more,
});

export const eeglab = (more: Record<string, MatValue> = {}) => writeMat({ EEG: structValue(eeglabFields(more)) });

export const fifInfo = (names = NAMES, ...more: FifPart[]) =>
  block(
    BLOCK.measInfo,
    floatTag(TAG.rate, 4),
    ...names.map((name, i) =>
      channelTag({ name, kind: CHANNEL_KIND.eeg, unit: UNIT_VOLT, calibration: 1e-6, range: 2 }, i + 1),
    ),
    ...more,
  );

/** Raw buffers are scaled by the range too. */
export const fifBuffer = (values: number[]) =>
  floatTag(
    TAG.dataBuffer,
    values.map((value) => value / 2),
  );

export const fifRaw = (
  parts = [fifBuffer(INTERLEAVED.slice(0, 12)), fifBuffer(INTERLEAVED.slice(12))],
  more = [
    block(
      BLOCK.annotations,
      floatTag(TAG.baselineStart, 1.25),
      floatTag(TAG.baselineEnd, 1.25),
      textTag(TAG.comment, "spike"),
    ),
  ],
) => encodeFif([block(BLOCK.measurement, fifInfo(), ...more, block(BLOCK.rawData, ...parts))]);

/** A raw file of any channels, which are EEG unless they say otherwise. */
export const fifOfChannels = (channels: (Partial<FifChannel> & { name: string })[], values = channels.map(() => 0)) =>
  encodeFif([
    block(
      BLOCK.measInfo,
      floatTag(TAG.rate, 4),
      ...channels.map((channel, i) =>
        channelTag({ kind: CHANNEL_KIND.eeg, unit: UNIT_VOLT, calibration: 1e-6, range: 2, ...channel }, i + 1),
      ),
    ),
    block(BLOCK.rawData, fifBuffer(values)),
  ]);

export const fifEvoked = (conditions: string[], ...info: FifPart[]) =>
  encodeFif([
    fifInfo(NAMES, ...info),
    ...conditions.map((name, k) =>
      block(
        BLOCK.evoked,
        textTag(TAG.comment, name),
        intTag(TAG.firstSample, -2),
        block(
          BLOCK.aspect,
          intTag(TAG.aspectKind, 100),
          intTag(TAG.averaged, 10 + k),
          matrixTag(
            TAG.epoch,
            SAMPLES.flat().map((value) => value * (k + 1)),
            8,
          ),
        ),
      ),
    ),
  ]);

/** Version 4 is continuous floats, with one line of events. Version 5 is the same in two segments. */
export function egiRaw(version: 4 | 5 = 4) {
  const frames = SAMPLES[0].map((_, i) => bigEndian(Float32Array.of(...SAMPLES.map((row) => row[i]), Number(i === 5))));
  const start = [bigEndian(Int32Array.of(version)), Buffer.alloc(16), bigEndian(Int16Array.of(4, 3, 1, 0, 0))];
  const events = (samples: number) => [
    bigEndian(Int32Array.of(samples)),
    bigEndian(Int16Array.of(1)),
    Buffer.from("spik"),
  ];
  if (version === 4) return Buffer.concat([...start, ...events(8), ...frames]);
  const segment = (k: number) => [bigEndian(Int16Array.of(k + 1, 0, 0)), ...frames.slice(4 * k, 4 * k + 4)];
  const categories = [bigEndian(Int16Array.of(2)), Buffer.from("\x04left\x05right"), bigEndian(Int16Array.of(2))];
  return Buffer.concat([...start, ...categories, ...events(4), ...segment(0), ...segment(1)]);
}

/** Four blocks of two samples. Only the first has a header. */
export function mff(more: Contents = {}): Contents {
  const header = Int32Array.of(1, 44, 24, 3, 0, 8, 16, ...NAMES.map(() => (4 << 8) | 32), 0);
  const blocks = [0, 2, 4, 6].flatMap((at) => [
    at === 0 ? header : Int32Array.of(0),
    Float32Array.from(SAMPLES.flatMap((row) => row.slice(at, at + 2))),
  ]);
  const sensors = NAMES.map(
    (name, i) => `<sensor><name>${name}</name><number>${i + 1}</number><type>0</type></sensor>`,
  );
  return {
    "a.mff/signal1.bin": Buffer.concat(blocks.map(bytesOf)),
    "a.mff/info1.xml": "<dataInfo><fileDataType><EEG/></fileDataType></dataInfo>",
    "a.mff/info.xml": "<fileInfo><recordTime>2020-02-01T10:00:00.900000+01:00</recordTime></fileInfo>",
    "a.mff/sensorLayout.xml": `<sensorLayout><sensors>${sensors.join("")}</sensors></sensorLayout>`,
    "a.mff/epochs.xml": "<epochs><epoch><beginTime>0</beginTime><endTime>2000000</endTime></epoch></epochs>",
    "a.mff/Events_a.xml":
      "<eventTrack><event><beginTime>2020-02-01T10:00:02.150000+01:00</beginTime><duration>0</duration><code>spike</code></event></eventTrack>",
    ...more,
  };
}

/** The first file of each is the one to open. */
export const EVERY_FORMAT: Record<string, Contents> = {
  EDF: { "a.edf": edf() },
  "EDF+D": { "a.edf": edf({ recordOnsets: [0, 1] }) },
  BDF: { "a.bdf": edf({ bdf: true }) },
  BrainVision: brainVision(),
  "BrainVision text": brainVision({
    "a.vhdr": VHDR.replace("=BINARY", "=ASCII").replaceAll("0.5", "1").replace("MULTIPLEXED", "VECTORIZED"),
    "a.eeg": SAMPLES.map((row) => row.join(" ")).join("\n"),
  }),
  EEGLAB: { "a.set": eeglab() },
  "EEGLAB with .fdt": {
    "a.set": eeglab({ data: textValue("a.fdt") }),
    "a.fdt": bytesOf(Float32Array.from(INTERLEAVED)),
  },
  "FIF raw": { "a_raw.fif": fifRaw() },
  "FIF evoked": { "a-ave.fif": fifEvoked(["spike"]) },
  EGI: { "a.raw": egiRaw() },
  "EGI segmented": { "a.raw": egiRaw(5) },
  MFF: mff(),
  "BESA avr": {
    "a.avr": `Npts= 8 TSB= 0 DI= 250 SB= 1 SC= 5 Nchan= 3\n${[NAMES, ...SAMPLES].map((row) => row.join(" ")).join("\n")}`,
  },
  Nicolet: {
    "a.head": `num_samples=8\nsample_freq=4\nconversion_factor=1\nelec_names=[${NAMES}]\n`,
    "a.data": bytesOf(Int16Array.from(INTERLEAVED)),
  },
};

export const inUnit = (unit: string, names = NAMES) =>
  edf({ signals: edfSignals(names).map((one) => ({ ...one, unit })) });

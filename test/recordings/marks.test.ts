import { describe, expect, test } from "vitest";
import { readElectrodes } from "../../core/formats/electrodes/index.js";
import { readMarks } from "../../core/formats/recordings/marks/index.js";
import { fuzz } from "../formats/damage.js";
import { memoryFiles, type Contents } from "../formats/support.js";
import { listeningTask } from "../support/run.js";
import { edf, edfSignals, vmrk } from "./fixtures.js";
import { openFrom } from "./helpers.js";

const recording = await openFrom({ "a.edf": edf() });

async function marksOf(contents: Contents, task = listeningTask()) {
  const marks = await readMarks(memoryFiles(contents), Object.keys(contents)[0], recording, task);
  return marks.map(({ time, label }) => [Number(time.toFixed(6)), label]);
}

const EVENTS = "0 0.0 0 0\n2 0.5 0 32\n";
const EXPECTED = [
  [0.5, "sharp wave"],
  [1.25, "spike"],
];
const FORMS: [string, string | Uint8Array][] = [
  ["bids.tsv", "onset\tduration\ttrial_type\tvalue\tsample\n0.5\tn/a\tsharp wave\t1\t2\n1.25\t0\tspike\t2\t5\n"],
  [
    "german.csv",
    Buffer.from("\ufeffPatient 12\r\n\r\nLabel;Time (s)\r\nspike;1,25\r\n;\r\nsharp wave;0,5\r\n", "utf16le"),
  ],
  ["milliseconds.csv", "Onset [ms],Duration,Annotation\n500,0,sharp wave\n1250,0,spike"],
  ["suffix.csv", "latency_ms,type\n500,sharp wave\n1250,spike"],
  ["samples.csv", "sample,description\n2,sharp wave\n5,spike"],
  ["elapsed.csv", "time,event\n00:00:00.5,sharp wave\n0:00:01.250,spike"],
  ["time-of-day.csv", "time,event\n10:00:00.5,sharp wave\n10:00:01.250,spike"],
  ["dates.csv", "onset,description\n2020-02-01 10:00:00.5,sharp wave\n2020-02-01T10:00:01.25,spike"],
  ["german-dates.csv", "sep=;\nZeit;Text\n01.02.2020 10:00:00,5;sharp\u00a0wave\n1.2.2020 10:00:01,25;spike"],
  ["units-below.csv", "onset,label\n[ms],\n500,sharp wave\n1250,spike"],
  ["spaces.txt", "onset label\n0.5 sharp wave\n1.25 spike"],
  ["bare.txt", "0.5\tsharp wave\n1.25\tspike"],
  [
    "mne.txt",
    "# MNE-Annotations\n# orig_time : 2020-02-01 09:59:50.000000\n# onset, duration, description\n10.5,0.0,sharp wave\n11.25,0.0,spike",
  ],
  ["markers.vmrk", vmrk("Comment,sharp wave,3", "Comment,spike,6")],
  [
    "later-clock.edf",
    edf({
      signals: [],
      startTime: "10.00.01",
      marks: [
        { time: -0.5, label: "sharp wave" },
        { time: 0.25, label: "spike" },
      ],
    }),
  ],
];

test.each(FORMS)("%s gives the marks", async (name, content) => {
  expect(await marksOf({ [name]: content })).toEqual(EXPECTED);
});

test("damaged marker files are read or refused", async () => {
  for (const [name, content] of FORMS) await fuzz({ [name]: content }, marksOf, 0.4);
  await fuzz({ "a.eve": EVENTS }, marksOf);
});

test("labels come as they are typed: from a Mac, beside a stray byte, or not at all", async () => {
  const stray = Buffer.concat([Buffer.from("onset,label\n0.5,e\u0301pine\n"), Buffer.from("1,épine", "latin1")]);
  expect((await marksOf({ "a.csv": stray })).map(([, label]) => label)).toEqual(["épine", "épine"]);
  expect(await marksOf({ "a.csv": "onset,label\n0.5,\n" })).toEqual([[0.5, "event"]]);
});

test("bare times get a label, MNE's events their codes, and marks past the end a warning", async () => {
  const task = listeningTask();
  expect(await marksOf({ "a.txt": "0.5\n99\n" }, task)).toEqual([
    [0.5, "event"],
    [99, "event"],
  ]);
  expect(task.warnings).toEqual([expect.stringMatching(/1 of its 2 marks lie outside/)]);
  for (const name of ["a.eve", "a-eve.txt"]) expect(await marksOf({ [name]: EVENTS })).toEqual([[0.5, "32"]]);
  await expect(marksOf({ "a.eve": `${EVENTS}3 O.75 0 32` })).rejects.toThrow(/Line 3: "O.75"/);
});

test.each([
  ["latency,type\n2,spike", /unit of the column "latency" is unclear/],
  ["onset,label\n500,spike\n1250,spike", /all lie outside.*onset \(ms\)/],
  ["onset,label\n0,5,spike", /decimal comma/],
  ["onset,label\nsoon,spike", /Line 2, column 1/],
  ["time,label\n01/02/2020 10:00:01,spike", /order of day, month and year in 01\/02\/2020/],
  ["time,label\n2020-13-01 10:00:01,spike", /valid date/],
  ["onset (ms);label\n500;spike\n1.250;spike", /"1.250" could have a decimal mark or a thousands separator/],
  ["1,2,3\n4,5,6", /no heading/],
  ["onset,label\n", /no marks/],
])("%j is refused", async (text, message) => {
  await expect(marksOf({ "a.csv": text })).rejects.toThrow(message);
});

test("in a long recording, a stamp that could be either kind of time needs a heading that says which", async () => {
  const read = async (heading: string, hours: number) => {
    const long = { ...recording, segments: [{ start: 0, duration: 3600 * hours }] };
    const [{ time }] = await readMarks(
      memoryFiles({ "a.csv": `${heading},label\n03:00:00,spike` }),
      "a.csv",
      long,
      listeningTask(),
    );
    return time / 3600;
  };
  await expect(read("time", 20)).rejects.toThrow(/could be the time of day, or the time since/);
  expect([await read("Clock time", 20), await read("Elapsed time", 20)]).toEqual([17, 3]);
  await expect(read("Clock time", 48)).rejects.toThrow(/more than once/);
});

describe("BIDS side files", () => {
  const stem = "sub-01/eeg/sub-01_task-rest";
  const open = (more: Contents, names = ["1", "2", "3"]) =>
    openFrom({ [`${stem}_eeg.edf`]: edf({ signals: edfSignals(names) }), ...more });
  const channels = "name\ttype\tunits\tstatus\nFp1\tEEG\tuV\tgood\nCz\tEEG\tuV\tbad\nX\tECG\tuV\tn/a\n";
  const summary = ({ channels }: Awaited<ReturnType<typeof open>>) =>
    channels.map(({ name, kind, bad }) => `${name} ${kind} ${bad}`);

  test("give the true names, types and states, also from the dataset's root", async () => {
    for (const path of [`${stem}_channels.tsv`, "task-rest_channels.tsv"])
      expect(summary(await open({ [path]: channels }))).toEqual(["Fp1 eeg false", "Cz eeg true", "X other false"]);
  });

  test("are found from within the dataset, and not taken from a folder outside one", async () => {
    const here = { "sub-01_task-rest_eeg.edf": edf(), "../../task-rest_channels.tsv": channels };
    expect(summary(await openFrom({ ...here, "../../dataset_description.json": "{}" }))[2]).toBe("X other false");
    expect(summary(await openFrom({ ...here, "../channels.tsv": channels }))[2]).toBe("O2 eeg false");
  });

  test("of another task do not apply, and a different order renames nothing", async () => {
    expect(summary(await open({ "sub-01/eeg/sub-01_task-sleep_channels.tsv": channels }))[1]).toBe("2 eeg false");
    const shuffled = await open({ [`${stem}_channels.tsv`]: channels }, ["Cz", "Fp1", "O2"]);
    expect(summary(shuffled)).toEqual(["Cz eeg true", "Fp1 eeg false", "O2 eeg false"]);
    expect(shuffled.warnings).toEqual([expect.stringMatching(/does not list "O2"/)]);
  });

  test("lead to the electrodes, whose stated unit is honoured", async () => {
    const sideFiles = {
      "sub-01/eeg/sub-01_space-CapTrak_electrodes.tsv": "name\tx\ty\tz\nCz\t0\t0\t9\n",
      "sub-01/eeg/sub-01_space-CapTrak_coordsystem.json":
        '{"EEGCoordinateSystem": "CapTrak", "EEGCoordinateUnits": "cm"}',
    };
    const { electrodeFile } = await open(sideFiles);
    expect(await readElectrodes(memoryFiles(sideFiles), electrodeFile!, listeningTask())).toMatchObject({
      names: ["Cz"],
      unit: "cm",
    });
  });

  test("when damaged, are read or refused", async () => {
    const sideFiles = { [`${stem}_channels.tsv`]: channels, [`${stem}_events.tsv`]: FORMS[0][1] };
    await fuzz(sideFiles, open);
  });

  test("hold the whole list of a label's marks, and say which of the recording's own go", async () => {
    const { marks, warnings } = await open({ [`${stem}_events.tsv`]: "onset\tduration\ttrial_type\n0.75\t0\tSpike\n" });
    expect(marks.map(({ time, label }) => [time, label])).toEqual([[0.75, "Spike"]]);
    expect(warnings).toEqual([expect.stringMatching(/left out: "?spike at 1.250 s/)]);
  });

  test("add events, without counting the recording's own twice", async () => {
    const { marks } = await open({ [`${stem}_events.tsv`]: FORMS[0][1] });
    expect(marks.map(({ time, label }) => [time, label])).toEqual(EXPECTED);
  });
});

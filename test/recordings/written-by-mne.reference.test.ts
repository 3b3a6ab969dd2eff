import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openRecording } from "../../core/formats/recordings/index.js";
import { readMarks } from "../../core/formats/recordings/marks/index.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { expectNear, python } from "../export/fixtures.js";
import { noMne } from "../support/needs.js";
import { wholeChannel } from "./helpers.js";

const SCRIPT = `
folder = sys.argv[1]
info = mne.create_info(['Cz', 'a name of over fifteen letters', 'STI 014'], 500., ['eeg', 'eeg', 'stim'])
samples = np.random.default_rng(1).normal(size=(3, 120000)) * 1e-5
samples[2] = 0
samples[2, 70000:70010] = 32
raw = mne.io.RawArray(samples, info, first_samp=12345).set_meas_date(1600000000)
raw.info['subject_info'] = dict(first_name='Zebedee', last_name='Quux')
raw.set_annotations(mne.Annotations([1.5, 200.25], [0, 2], ['spike', 'note: moved']))
raw.set_eeg_reference(projection=True)
raw.info['bads'] = ['a name of over fifteen letters']
raw.save(folder + '/split_raw.fif', split_size='2MB', fmt='double')
raw.annotations.save(folder + '/a-annot.fif')
raw.annotations.save(folder + '/a.txt')
mne.write_events(folder + '/a-eve.fif', mne.find_events(raw))
mne.concatenate_raws([raw.copy().crop(0, 1.998), raw.copy().crop(10, 10.998)]).save(folder + '/joined_raw.fif')
raw.copy().set_meas_date(None).save(folder + '/undated_raw.fif')
result = samples[1]`;

test.skipIf(noMne())("raw files, annotations and events as MNE saves them", async () => {
  // MNE cannot split a file in a folder whose name is not Latin-1.
  const folder = mkdtempSync(join(tmpdir(), "headfield-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const samples = python(SCRIPT, folder);
  const open = (name: string) => openRecording(nodeFiles, join(folder, name), {}, quietTask);
  const mark = (time: number, duration: number, label: string) => ({
    time: expect.closeTo(time, 4),
    duration: expect.closeTo(duration, 4),
    label,
  });
  const [spike, trigger, note] = [mark(1.5, 0, "spike"), mark(140, 0, "32"), mark(200.25, 2, "note: moved")];

  const split = await open("split_raw.fif");
  expect(await nodeFiles.list(folder)).toContain("split_raw-1.fif");
  expect(split).toMatchObject({
    segments: [{ start: 0, duration: 240 }],
    marks: [spike, trigger, note],
    patient: "Zebedee Quux",
  });
  expect(split.channels[1]).toMatchObject({ name: "a name of over fifteen letters", bad: true });
  expect(split.projectors).toMatchObject([{ active: false, names: ["Cz", "a name of over fifteen letters"] }]);
  expectNear(await wholeChannel(split, 1), samples, 1e-12);

  expect((await open("undated_raw.fif")).marks).toEqual([spike, trigger, note]);
  expect((await open("joined_raw.fif")).segments).toEqual([
    { start: 0, duration: 2 },
    { start: 2, duration: 1 },
  ]);
  for (const name of ["a-annot.fif", "a.txt"])
    expect(await readMarks(nodeFiles, join(folder, name), split, quietTask), name).toEqual([spike, note]);
  expect(await readMarks(nodeFiles, join(folder, "a-eve.fif"), split, quietTask)).toEqual([trigger]);
});

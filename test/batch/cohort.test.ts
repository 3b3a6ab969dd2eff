import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readBidsCohort } from "../../core/cohort/bids.js";
import { folderNames } from "../../core/cohort/member.js";
import { readCohortTable } from "../../core/cohort/table.js";
import { fitsBeside } from "../../host/batch/local.js";
import type { Job } from "../../host/batch/record.js";
import { splitIntoArrays } from "../../host/batch/slurm.js";
import { nodeFiles } from "../../host/files.js";
import { listeningTask, scratchFolder } from "../support/run.js";

async function read(content: string | Uint8Array) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "cohort.csv"), content);
  const task = listeningTask();
  const members = await readCohortTable(nodeFiles, join(folder, "cohort.csv"), task);
  return {
    warnings: task.warnings,
    members: members.map((each) => ({ ...each, study: each.study?.slice(folder.length + 1) })),
  };
}

describe("a cohort's table", () => {
  test.each([
    ["tabs", "subject\tstudy\n007\tRenée B/study.json\n"],
    ["commas, a mark of byte order and CRLF", "\uFEFFStudy,Participant ID\r\nRenée B/study.json,007\r\n,\r\n"],
    ["semicolons, under a title", "My cohort\n\nSubject;Study\n007;Renée B/study.json"],
    ["UTF-16", Buffer.from('\uFEFFid\tstudy\r\n"007"\t"Renée B/study.json"\r\n', "utf16le")],
    ["spaces and quotes", 'subject  study\n# later\n007      "Renée B/study.json"\n'],
  ])("is read with %s", async (_, content) => {
    expect(await read(content)).toMatchObject({
      members: [{ subject: "007", study: "Renée B/study.json" }],
      warnings: [],
    });
  });

  test.each([
    ["a semicolon", "left; mesial"],
    ["a quoted line break", '"said ""twice""\r\nghost,ghost.json,x"'],
    ["a long note", `"first\n${"ghost,ghost.json\n".repeat(50)}"`],
  ])("has one subject for a row with %s in a cell", async (_, note) => {
    const { members } = await read(`subject,study,notes\r\n007,a.json,${note}\r\n`);
    expect(members).toEqual([{ subject: "007", study: "a.json" }]);
  });

  test("in Latin-1 is read, with a warning that this is a guess", async () => {
    expect(await read(Buffer.from("study\nRenée.json", "latin1"))).toMatchObject({
      members: [{ subject: "Renée" }],
      warnings: [expect.stringContaining("Windows-1252")],
    });
  });

  test("of paths alone names the subjects after them", async () => {
    const { members } = await read("study\nsub 1/study.json\nb.json\n");
    expect(members).toMatchObject([{ subject: "sub 1", study: "sub 1/study.json" }, { subject: "b" }]);
  });

  test("keeps a row's fault to that row, and warns of what it does not read", async () => {
    const rows = [
      "a;a.json;0,5;;",
      "b;;;;",
      "c;c.json;soon;;",
      "d;d.json;1;spike;",
      "a;a.json;0,5;;",
      "e;e.json;;;;extra",
    ];
    const { members, warnings } = await read(["subject;study;time (s);event;evnts", ...rows].join("\n"));
    expect(members.map(({ fault, time }) => fault ?? time)).toEqual([
      0.5,
      ...[/no study/, /soon/, /both/, /more cells/].map((text) => expect.stringMatching(text)),
    ]);
    expect(warnings).toEqual([expect.stringContaining('not "evnts"'), expect.stringContaining("Line 6 repeats")]);
  });

  test.each([
    ["", /no column|empty/],
    ["a.json\nb.json", /no column "study"/],
    ['{\n"file": "a.off",\n"inside": "brain"}', /This is JSON/],
    ["subject\tstudy\n", /no subject/],
    ["study\ttime (ms)\na.json\t85", /in seconds/],
  ])("is refused as %j", (content, message) => expect(read(content)).rejects.toThrow(message));
});

test("a BIDS folder gives each recording, with its subject's head if there is one", async () => {
  const root = scratchFolder();
  const task = listeningTask();
  await expect(readBidsCohort(nodeFiles, root, task)).rejects.toThrow(/no recording/);
  const paths = [
    ...["edf", "json"].map((ending) => `sub-01/eeg/sub-01_task-a_eeg.${ending}`),
    ...["vhdr", "eeg", "vmrk"].map((ending) => `sub-02/ses-1/eeg/sub-02_ses-1_task-a_eeg.${ending}`),
    "sub-01/eeg/._sub-01_task-a_eeg.edf",
    "sub-03/anat/sub-03_T1w.nii",
    "derivatives/headfield/sub-02/study.json",
    "sub-04/anat/sub-04_T1w.nii",
    "derivatives/headfield/sub-04/study.json",
  ].map((path) => join(root, path));
  for (const path of paths) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, "");
  }
  expect(await readBidsCohort(nodeFiles, root, task)).toEqual([
    { subject: "sub-01_task-a", recording: paths[0] },
    { subject: "sub-02_ses-1_task-a", recording: paths[2], study: paths[7] },
    { subject: "sub-04", study: paths[9] },
  ]);
  expect(task.warnings).toEqual([
    expect.stringContaining("no EEG recording for sub-03 and sub-04."),
    expect.stringMatching(/no head .* for sub-01_task-a\.$/),
  ]);
});

test("any subjects get safe folders that differ even without case, in any order", async () => {
  const subject = fc.oneof(
    fc.string({ unit: "binary", minLength: 1 }),
    fc.constantFrom("a", "A", "a/", "a?", "..", "-x", "CON", "x".repeat(300)),
  );
  await fc.assert(
    fc.property(fc.array(subject), (subjects) => {
      const members = subjects.map((name, k) => ({ subject: name, study: `${k}.json` }));
      const names = folderNames(members);
      expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(names.length);
      for (const name of names) expect(name).toMatch(/^(?!con(\.|$))\w[\w.-]{0,70}$/i);
      expect(folderNames(members.toReversed())).toEqual(names.toReversed());
    }),
  );
});

test("local jobs run together only while the cores and the memory hold them", () => {
  const job = (threads: number, bytes: number) => ({ threads, bytes }) as Job;
  const machine = { threads: 4, memoryBytes: 10 };
  expect(fitsBeside(job(2, 5), [job(2, 5)], machine)).toBe(true);
  expect(fitsBeside(job(3, 5), [job(2, 5)], machine)).toBe(false);
  expect(fitsBeside(job(1, 6), [job(1, 5)], machine)).toBe(false);
  expect(fitsBeside(job(1, 1), [job(1, 1)], machine, 1)).toBe(false);
  expect(fitsBeside(job(8, 10), [], machine)).toBe(true);
});

test("Slurm's arrays keep to its size limit, and a large head does not set the memory of small ones", () => {
  const jobs = [9, 8, ...Array<number>(1500).fill(1)].map((bytes) => ({ bytes }));
  expect(splitIntoArrays(jobs)).toEqual([
    { first: 0, count: 2 },
    { first: 2, count: 1000 },
    { first: 1002, count: 500 },
  ]);
});

import { describe, expect, test } from "vitest";
import { BLOCK, TAG } from "../../core/formats/fif/codes.js";
import { block, encodeFif, intTag, textTag } from "../../core/formats/fif/write.js";
import { readMarks } from "../../core/formats/recordings/marks/index.js";
import { markTimes } from "../../core/signal/marks.js";
import { openSession } from "../../core/study/load/session.js";
import { memoryFiles, type Contents } from "../formats/support.js";
import { floatTag } from "../support/fif.js";
import { listeningTask } from "../support/run.js";
import { edf, fifBuffer, fifRaw, INTERLEAVED } from "./fixtures.js";
import { openFrom } from "./helpers.js";

describe("marks", () => {
  const marked = (...labels: string[]) => edf({ marks: labels.map((label, i) => ({ time: i / 8, label })) });

  test("on channels are marks of their label, each event once", async () => {
    const marks = ["0.25 spike", "0.5 spike@@Fp1", "0.5 spike@@Cz", "1 spike@@Cz"].map((text) => text.split(" "));
    const file = edf({ marks: marks.map(([time, label]) => ({ time: Number(time), label })) });
    const recording = await openFrom({ "a.edf": file });
    const table = await readMarks(memoryFiles({ "a.csv": marks.join("\n") }), "a.csv", recording, listeningTask());
    for (const found of [recording.marks, table]) {
      expect(markTimes(found, "spike", "a")).toEqual([0.25, 0.5, 1]);
      expect(markTimes(found, "spike@@Cz", "a")).toEqual([0.5, 1]);
    }
  });

  test("whose labels nearly match are named, and not averaged", async () => {
    const files = memoryFiles({
      "a.edf": marked("spike", "Spike ", "spikes", "spike?", "spkie", "T3 spike", "blink", "S 11", "S 12"),
    });
    const warningsFor = async (...events: string[]) => {
      const task = listeningTask();
      const { recording } = await openSession({ recording: "a.edf", events }, "", files, task);
      return { marks: recording.marks, said: task.warnings.join() };
    };
    const { marks, said } = await warningsFor("spike");
    expect(markTimes(marks, "spike", "a")).toEqual([0, 0.125]);
    expect(said).toContain('not averaged: "spikes" (1), "spike?" (1), "spkie" (1) and "T3 spike" (1).');
    expect((await warningsFor("S 11", "blink")).said).toBe("");
    expect(() => markTimes(marks, "blinks", "a")).toThrow('Did you mean "blink"?');
  });
});

describe("marks for a recording of 2 s that was cropped by 0.5 s", () => {
  const annotations = (time: number) =>
    block(
      BLOCK.annotations,
      floatTag(TAG.baselineStart, time),
      floatTag(TAG.baselineEnd, time),
      textTag(TAG.comment, "spike"),
    );
  const cropped = (...own: number[]) =>
    fifRaw([intTag(TAG.firstSample, 2), fifBuffer(INTERLEAVED)], own.map(annotations));
  const read = async (contents: Contents, ...own: number[]) => {
    const task = listeningTask();
    const recording = await openFrom({ "a_raw.fif": cropped(...own) });
    const [{ time }] = await readMarks(memoryFiles(contents), Object.keys(contents)[0], recording, task);
    return [time, task.warnings.join()];
  };
  const asMneSaves = (time: number): Contents[] => [
    { "a-annot.fif": encodeFif([annotations(time)]) },
    { "a.txt": `# MNE-Annotations\n# onset, duration, description\n${time},0.0,spike` },
    { "a.csv": `onset,duration,description\n1970-01-01 00:00:0${time},0.0,spike` },
  ];

  test("count from wherever they fall on its own marks", async () => {
    for (const contents of [...asMneSaves(1.25), ...asMneSaves(0.75), { "b_raw.fif": cropped(1.25) }])
      expect(await read(contents, 1.25)).toEqual([0.75, ""]);
  });

  test("count from before the crop if MNE saved them, with a warning of the other reading", async () => {
    for (const contents of asMneSaves(1.25))
      expect(await read(contents)).toEqual([0.75, expect.stringMatching(/may count from the first sample/)]);
  });

  test("count from the first sample in a plain table, or where nothing else fits", async () => {
    expect(await read({ "a.csv": "onset,label\n1.25,spike" })).toEqual([1.25, ""]);
    for (const contents of asMneSaves(0.25))
      expect(await read(contents)).toEqual([0.25, expect.stringMatching(/would lie outside/)]);
  });
});

import { expect, test } from "vitest";
import { renameChannels, warnOfTakenNames } from "../../core/signal/naming.js";
import { memoryRecording } from "../../testbed/eeg.js";
import { listeningTask } from "../support/run.js";

function warningsOf(labels: string[], rename: Record<string, string>) {
  const [recording, task] = [
    memoryRecording(
      labels,
      labels.map(() => new Float64Array(1)),
      1,
    ),
    listeningTask(),
  ];
  warnOfTakenNames(recording, renameChannels(recording, undefined, rename).recording, task);
  return task.warnings;
}

const NET = Array.from({ length: 33 }, (_, e) => `E${e + 1}`);

test.each<[string[], Record<string, string>, RegExp]>([
  [["T7", "X1"], { X1: "T7" }, /"T7" and "X1" \(renamed "T7"\) .* only "T7" is used/],
  [["X1", "EEG T7-REF"], { X1: "t3" }, /"X1" \(renamed "t3"\) and "EEG T7-REF" .* only "X1" is used/],
  [["X1", "X2"], { X1: "P7", X2: "T5" }, /"X1" \(renamed "P7"\) and "X2" \(renamed "T5"\)/],
  [["F7-T3", "X1"], { X1: "F7-T7" }, /"F7-T3" and "X1"/],
  [["T7-LE", "X1-AVG"], { "X1-AVG": "T7" }, /each is used/],
  [[...NET, "X1"], { X1: "Cz" }, /"E33" and "X1"/],
])("among %j, the renaming %j is warned of", (labels, rename, message) => {
  expect(warningsOf(labels, rename)).toEqual([expect.stringMatching(message)]);
});

test.each<[string[], Record<string, string>]>([
  [["T7", "T8"], { T7: "T8", T8: "T7" }],
  [["T7", "X1"], { T7: "old", X1: "T7" }],
  [["T3", "T8"], { T3: "T7" }],
  [["T3", "T7", "X1"], { X1: "Cz" }],
])("among %j, the renaming %j takes no name", (labels, rename) => expect(warningsOf(labels, rename)).toEqual([]));

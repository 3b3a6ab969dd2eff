// Real EEG of healthy people, to put events on.
import { readdirSync } from "node:fs";
import { openRecording } from "../../core/formats/recordings/index.js";
import { readMarks } from "../../core/formats/recordings/marks/index.js";
import { rootMeanSquare, type Rows } from "../../core/math/rows.js";
import { median } from "../../core/math/statistics.js";
import { electrodeKey } from "../../core/model/names/labels.js";
import type { Mark } from "../../core/model/recording.js";
import { averageReference } from "../../core/model/reference.js";
import { applyFilter } from "../../core/signal/filter.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { CAP_19 } from "../../testbed/eeg.js";
import { sharedPath } from "../../testbed/machine.js";

export interface Person {
  readonly name: string;
  /** The EEG channels, and their rows in volts. */
  readonly names: readonly string[];
  readonly rows: Rows;
  readonly ecg?: Float64Array;
  readonly rateHz: number;
  /** Blinks or heartbeats. */
  readonly marks: readonly Mark[];
  /** The root mean square of the median channel, from 0.5 Hz up and against the average. */
  readonly background: number;
}

export const HALVES = {
  development: /^(S001|subject\d[02468])/,
  report: /^(S003|subject\d[13579])/,
};

function withChannels(person: Omit<Person, "background">, names: readonly string[]): Person {
  const keys = person.names.map(electrodeKey);
  const rows = names.map((name) => person.rows[keys.indexOf(electrodeKey(name))]);
  const filtered = rows.map((row) => applyFilter(row, { lowHz: 0.5 }, person.rateHz));
  const referenced = averageReference(filtered, [new Float64Array(rows.length).fill(1)]);
  return { ...person, names, rows, background: median(referenced.map(rootMeanSquare)) };
}

/** Whoever has 64 channels is given twice: with all of them, and with the 19 of the 10-20 system. */
export async function readPeople(which: RegExp): Promise<Person[]> {
  const folder = sharedPath("data", "recordings", "healthy");
  const files = readdirSync(folder);
  const people: Person[] = [];
  for (const file of files.filter((name) => which.test(name) && name.endsWith(".edf"))) {
    const recording = await openRecording(nodeFiles, nodeFiles.join(folder, file), {}, quietTask);
    const { channels, segments } = recording;
    const { rateHz } = channels[0];
    const count = Math.round(segments[0].duration * rateHz);
    const all = await recording.read({ segment: 0, first: 0, count, channels: [...channels.keys()] });
    const table = file.replace(".edf", "_marks.tsv");
    const names = channels.filter(({ kind }) => kind === "eeg").map(({ name }) => name);
    const person = {
      name: file.replace(".edf", ""),
      names,
      rows: all.filter((_, c) => channels[c].kind === "eeg"),
      ecg: all.find((_, c) => channels[c].name === "ECG"),
      rateHz,
      marks: files.includes(table)
        ? await readMarks(nodeFiles, nodeFiles.join(folder, table), recording, quietTask)
        : [],
    };
    people.push(withChannels(person, CAP_19));
    if (names.length > CAP_19.length) people.push(withChannels(person, names));
  }
  return people;
}

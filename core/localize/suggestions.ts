import { suggestSpikes } from "../signal/suggest.js";
import type { Task } from "../task.js";
import { counted } from "../words.js";
import type { Observed } from "./observe/index.js";

/**
 * A table of the events that were averaged, under `labels`, and of others like them, under the same labels with a
 * question mark. A reader accepts one by deleting its question mark, and gives the table back as marks.
 */
export async function suggestionRows(
  { eeg, observations }: Observed,
  labels: readonly string[],
  marks: readonly number[],
  task: Task,
): Promise<(string | number)[][]> {
  const rows: [number, ...(string | number)[]][] = [];
  for (const [i, { traces, whitener, spikes }] of observations.entries()) {
    const taken = [...marks, ...rows.map(([time]) => time)];
    const found = await suggestSpikes(eeg, { average: traces, whitening: whitener.rows, marks: taken }, task);
    task.note(`Found ${counted(found.length, "more event")} like "${labels[i]}", to be reviewed.`);
    for (const { mark, shift } of spikes?.epochs.epochs ?? []) rows.push([mark + shift, labels[i], "", ""]);
    for (const { time, correlation, amplitude } of found)
      rows.push([time, `${labels[i]}?`, Number(correlation.toFixed(2)), Number(amplitude.toFixed(2))]);
  }
  const sorted = rows.sort(([a], [b]) => a - b).map(([time, ...rest]) => [Number(time.toFixed(4)), ...rest]);
  return [["onset", "label", "correlation", "amplitude"], ...sorted];
}

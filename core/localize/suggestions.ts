import { isNearAny, suggestSpikes, type Suggestion } from "../signal/suggest.js";
import type { Task } from "../task.js";
import { counted } from "../words.js";
import type { Observed } from "./observe/index.js";

/**
 * Events like those of each observation, away from the times that are `taken`, in order. One that is like several
 * belongs to the observation that it matches best, whose index is its `type`.
 */
export async function suggestEvents(
  { eeg, observations }: Observed,
  taken: readonly number[],
  task: Task,
): Promise<(Suggestion & { type: number })[]> {
  const found: (Suggestion & { type: number })[] = [];
  for (const [type, { traces, whitener }] of observations.entries())
    for (const suggestion of await suggestSpikes(
      eeg,
      { average: traces, whitening: whitener.rows, marks: taken },
      task,
    ))
      found.push({ ...suggestion, type });
  const best: typeof found = [];
  for (const one of found.sort((a, b) => b.correlation - a.correlation))
    if (!best.some(({ type, time }) => type !== one.type && isNearAny(time, [one.time]))) best.push(one);
  return best.sort((a, b) => a.time - b.time);
}

/**
 * A table of the events that were averaged, under `labels`, and of others like them, under the same labels with a
 * question mark. A reader accepts one by deleting its question mark, and gives the table back as marks.
 */
export async function suggestionRows(
  observed: Observed,
  labels: readonly string[],
  taken: readonly number[],
  task: Task,
): Promise<(string | number)[][]> {
  const found = await suggestEvents(observed, taken, task);
  const rows: [number, ...(string | number)[]][] = [];
  for (const [i, { spikes }] of observed.observations.entries()) {
    const alike = found.filter(({ type }) => type === i);
    task.note(`Found ${counted(alike.length, "more event")} like "${labels[i]}", to be reviewed.`);
    for (const { mark, shift } of spikes?.epochs.epochs ?? []) rows.push([mark + shift, labels[i], "", ""]);
    for (const { time, correlation, amplitude } of alike)
      rows.push([time, `${labels[i]}?`, Number(correlation.toFixed(2)), Number(amplitude.toFixed(2))]);
  }
  const sorted = rows.sort(([a], [b]) => a - b).map(([time, ...rest]) => [Number(time.toFixed(4)), ...rest]);
  return [["onset", "label", "correlation", "amplitude"], ...sorted];
}

// A first look at a recording: a few windows, on which its hum and its channels are judged.
import { centred, rootMeanSquare, scaled, type Rows } from "../math/rows.js";
import { evenSample } from "../math/sampling.js";
import { median } from "../math/statistics.js";
import { checkpoint, type Task } from "../task.js";
import { interpolated } from "./dropouts.js";
import { applyFilter, type Filter } from "./filter.js";
import { mainsFrequency, powerSpectrum } from "./spectrum.js";
import { locate, readStretch, type Feed, type Stretch } from "./traces.js";

const SURVEY = { windows: 12, seconds: 4, edgeSeconds: 0.75, leastSeconds: 1, eventSeconds: 0.5 };

/** In volts, root mean square: from the smallest evoked response to the largest discharge inside the skull. */
const BRAIN_LEVELS = [2e-8, 2e-3];

export function isLevelOfABrain(volts: number): boolean {
  return volts >= BRAIN_LEVELS[0] && volts <= BRAIN_LEVELS[1];
}

/**
 * The longest part of a window in which most channels have samples, since a gap in them all is no channel's fault. A
 * channel's own gaps are interpolated, unless they lie within `reach` samples of the event at `middle`, and would cost it.
 */
function recordedPart(rows: Rows, middle: number, reach: number): Rows {
  let [first, end] = [0, 0];
  for (let from = 0, i = 0; i < rows[0].length; i++) {
    let missing = 0;
    for (const row of rows) if (Number.isNaN(row[i])) missing++;
    if (missing > rows.length / 2) from = i + 1;
    else if (i + 1 - from > end - first) [first, end] = [from, i + 1];
  }
  const isLost = (row: Float64Array): boolean =>
    row.subarray(Math.max(first, middle - reach), Math.min(end, middle + reach)).some(Number.isNaN);
  return rows.map((row) => (isLost(row) ? row.subarray(first, end) : interpolated(row.subarray(first, end))));
}

/** A few seconds of unfiltered samples around some of the times, or without them all over the recording. */
export async function survey(feed: Feed, times: readonly number[] | undefined, task: Task): Promise<Rows[]> {
  const half = Math.round((SURVEY.seconds * feed.rateHz) / 2);
  const everywhere = (): { stretch: Stretch; sample: number }[] =>
    feed.stretches.flatMap((stretch) => {
      const count = Math.ceil((stretch.end - stretch.first) / (2 * half));
      return Array.from({ length: count }, (_, i) => ({ stretch, sample: stretch.first + 2 * half * i }));
    });
  const places = times ? times.flatMap((time) => locate(feed, time) ?? []) : everywhere();
  const windows: Rows[] = [];
  for (const i of evenSample(places.length, SURVEY.windows)) {
    await checkpoint(task, "Checking the channels", i / places.length);
    const { stretch, sample } = places[i];
    const first = Math.max(stretch.first, Math.min(sample - half, stretch.end - 2 * half));
    const { rows } = await readStretch(feed, stretch, first, first + 2 * half);
    const part = recordedPart(rows, sample - first, Math.round(SURVEY.eventSeconds * feed.rateHz));
    if (part[0].length >= Math.min(rows[0].length, SURVEY.leastSeconds * feed.rateHz)) windows.push(part);
  }
  return windows;
}

/** Each channel counts alike, so that one noisy channel cannot hide the hum in the others. */
export function findMains(windows: readonly Rows[], rateHz: number): number | undefined {
  const rows = windows.flat().filter((row) => row.length >= 2 * rateHz);
  const levelled = rows.map((row) => scaled(row, 1 / rootMeanSquare(centred(row))));
  return rows.length > 0 ? mainsFrequency(powerSpectrum(levelled, rateHz)) : undefined;
}

/** The root mean square of the median channel, without drift and hum. Undefined if all are flat. */
export function typicalLevel(windows: readonly Rows[], rateHz: number, mainsHz?: number): number | undefined {
  const rows = filterWindows(windows, { lowHz: 1, notchHz: mainsHz }, rateHz).flat();
  // A flat channel would keep the filter's rounding errors.
  const varies = windows.flat().map((row) => row.some((value) => value !== row[0]));
  const levels = rows.map(rootMeanSquare).filter((level, i) => varies[i] && level > 0);
  return levels.length > 0 ? median(levels) : undefined;
}

/** Without the ends, at which a notch has not settled, if the windows are long enough to spare them. */
export function filterWindows(windows: readonly Rows[], filter: Filter, rateHz: number): Rows[] {
  return windows.map((rows) => {
    const isLong = rows[0].length > 4 * SURVEY.edgeSeconds * rateHz;
    const edge = isLong && filter.notchHz ? Math.round(SURVEY.edgeSeconds * rateHz) : 0;
    return rows.map((row) =>
      applyFilter(row, filter, rateHz, [rateHz | 0, rateHz | 0]).subarray(edge, row.length - edge),
    );
  });
}

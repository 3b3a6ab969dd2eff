// The EEG viewer's calls. None needs a leadfield.
import type { Analysis } from "../../../core/localize/analysis.js";
import { observe, targetTimes, type Observed } from "../../../core/localize/observe/index.js";
import { suggestEvents } from "../../../core/localize/suggestions.js";
import type { Recording } from "../../../core/model/recording.js";
import type { Filter } from "../../../core/signal/filter.js";
import { applyMontage, DISPLAY_MONTAGES, displayMontage, type Derivation } from "../../../core/signal/montages.js";
import { findMains, isLevelOfABrain, survey, typicalLevel } from "../../../core/signal/survey.js";
import { makeFeed, readWindow } from "../../../core/signal/traces.js";
import { openSession } from "../../../core/study/load/session.js";
import { quietTask } from "../../../core/task.js";
import { inMicrovolts } from "../../../core/units.js";
import type { Argument, Handlers } from "../calls.js";
import { recordingKey } from "../keys.js";
import type { AverageView, Page } from "../views.js";
import { memo } from "./memo.js";
import type { TrackedTask } from "./tracked-task.js";

/** With the marks of its own file, or of a file of marks. The window knows those that the study lists. */
const recordingOf = memo(recordingKey, async (analysis: Analysis = {}, task) => {
  const marks = typeof analysis.marks === "string" ? analysis.marks : undefined;
  return (await openSession({ ...analysis, marks, noiseCov: undefined }, "", task.files, task)).recording;
});

/** The channels that are shown, by rate. The first group has the EEG channels that montages are made of. */
function channelGroups({ channels }: Recording): number[][] {
  const groups = new Map<string, number[]>();
  channels.forEach(({ kind, rateHz, unit }, index) => {
    const key = `${kind} ${rateHz}`;
    if (unit === "V" || kind === "eeg") groups.getOrInsert(key, []).push(index);
  });
  const rank = (group: number[]): number => (channels[group[0]].kind === "eeg" ? group.length : 0);
  return [...groups.values()].sort((a, b) => rank(b) - rank(a));
}

/** The least and the greatest sample of each column, in their order, so that no spike is lost between pixels. */
function envelope(samples: Float64Array, columns: number): Float32Array {
  if (samples.length <= 2 * columns) return Float32Array.from(samples);
  const values = new Float32Array(2 * columns);
  for (let column = 0, at = 0; column < columns; column++) {
    let [low, high] = [at, at];
    for (const end = Math.round(((column + 1) * samples.length) / columns); at < end; at++) {
      if (samples[at] < samples[low]) low = at;
      if (samples[at] > samples[high]) high = at;
    }
    values[2 * column] = samples[Math.min(low, high)];
    values[2 * column + 1] = samples[Math.max(low, high)];
  }
  return values;
}

/** Edges that a channel's rate cannot hold are left open. */
function filterAt({ lowHz, highHz, notchHz }: Filter, rateHz: number): Filter {
  const held = (hertz?: number): number | undefined => (hertz && hertz < 0.45 * rateHz ? hertz : undefined);
  return { lowHz: held(lowHz), highHz: held(highHz), notchHz: held(notchHz) };
}

async function readPage(recording: Recording, asked: Argument<"page">): Promise<Page> {
  const { start, seconds, columns, montage, bad } = asked;
  const traces: Page["traces"][number][] = [];
  for (const [index, group] of channelGroups(recording).entries()) {
    const { rateHz, kind } = recording.channels[group[0]];
    const names = group.map((channel) => recording.channels[channel].name);
    const { rows } = await readWindow(makeFeed(recording, group, filterAt(asked.filter, rateHz)), start, seconds);
    const derivations = displayMontage(index === 0 ? montage : "recorded", names, bad);
    const ends = ({ plus, minus }: Derivation): string[] =>
      [plus, ...(minus.length === 1 ? minus : [])].map((c) => names[c]);
    applyMontage(derivations, rows).forEach((row, i) => {
      const { label } = derivations[i];
      traces.push({ label, channels: ends(derivations[i]), isEeg: kind === "eeg", values: envelope(row, columns) });
    });
  }
  return { start, seconds, traces };
}

/** What the viewer must know before there is any mark. */
const firstLookAt = memo(
  ({ recording }: Analysis) => recording,
  async (analysis, task): Promise<{ mainsHz?: number; level?: number }> => {
    const recording = await recordingOf(analysis, task);
    const [eeg] = channelGroups(recording);
    if (!eeg || recording.evoked) return {};
    const feed = makeFeed(recording, eeg, {});
    const windows = await survey(feed, undefined, task);
    const mainsHz = findMains(windows, feed.rateHz);
    return { mainsHz, level: typicalLevel(windows, feed.rateHz, mainsHz) };
  },
);

export function averageView({ eeg, observations }: Observed): AverageView {
  return {
    electrodes: eeg.electrodes,
    leftOut: eeg.leftOut,
    filter: eeg.feed.filter,
    observations: observations.map(({ label, traces, time, spikes, seizure, topography }) => ({
      label,
      traces,
      time,
      events: spikes?.singles.length,
      latencies: spikes?.latencies,
      markLabel: spikes?.markLabel,
      setAside: spikes?.epochs.setAside,
      rhythm: seizure && topography[0],
    })),
  };
}

export const calls: Handlers<"recording" | "page" | "average" | "suggest", TrackedTask> = {
  async recording({ analysis }, task) {
    const recording = await recordingOf(analysis, task);
    const { format, channels, segments, marks, evoked, origin } = recording;
    const names = (channelGroups(recording)[0] ?? []).map((index) => channels[index].name);
    const montages = DISPLAY_MONTAGES.filter((montage) => displayMontage(montage, names).length > 0);
    const { mainsHz, level } = await firstLookAt(analysis, { ...task, warn: quietTask.warn, note: quietTask.note });
    if (level !== undefined && !isLevelOfABrain(level)) {
      task.warn(
        `${recording.path}: Its channels are typically ${inMicrovolts(level)}, which no EEG is. The file may state the wrong unit. ` +
          "Amplitudes and moments would then be wrong, and a spike could be taken for a blink. Export it again with the right unit.",
      );
    }
    return {
      path: analysis.recording ?? "",
      format,
      channels,
      segments,
      marks,
      evoked,
      montages,
      clock: origin?.clock,
      positionsFile:
        recording.electrodeFile ??
        (/fif/i.test(format) && channels.some(({ position }) => position) ? recording.path : undefined),
      mainsHz,
    };
  },

  page: async (asked, task) => readPage(await recordingOf(asked.analysis, task), asked),

  async average({ analysis, electrodes }, task) {
    const session = await openSession(analysis, "", task.files, task);
    return averageView(await observe(session, electrodes, analysis, task));
  },

  async suggest({ analysis, electrodes }, task) {
    const session = await openSession(analysis, "", task.files, task);
    const observed = await observe(session, electrodes, analysis, task);
    const taken = [...targetTimes(session.recording, analysis), ...(analysis.rejected ?? [])];
    return (await suggestEvents(observed, taken, task)).map(({ type, ...suggestion }) => {
      const { label, spikes } = observed.observations[type];
      return { ...suggestion, label: spikes?.markLabel ?? label };
    });
  },
};

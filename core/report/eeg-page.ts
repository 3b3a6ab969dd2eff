import { markup, type Content } from "../drawing/markup.js";
import { dot } from "../geometry/vector.js";
import { powerSpectrum } from "../signal/spectrum.js";
import { mapAt } from "../signal/traces.js";
import type { Finding } from "../study/localize/finding.js";
import type { Localization } from "../study/localize/index.js";
import { type ResultFinding } from "../study/localize/result.js";
import { offMidline } from "../study/localize/where.js";
import { counted, listed } from "../words.js";
import { figure, type ReportInput } from "./layout.js";
import { scalpMaps } from "./scalp.js";
import { spectrumPlot } from "./spectrum.js";
import { cursorsOf } from "./trace-frame.js";
import { bipolarChains, butterfly, singleSpikes, stackedTraces } from "./traces.js";
import { timeInWords } from "./words.js";

/** Left, midline, right, and each from front to back. */
function readingOrder({ eeg, subject }: Localization): number[] {
  const { geography } = subject;
  const places = eeg.electrodes.map(({ position }) => [
    offMidline(geography, position),
    dot(geography.axes.rows[1], position),
  ]);
  const side = (e: number): number => (Math.abs(places[e][0]) < 0.012 ? 0 : Math.sign(places[e][0]));
  return [...places.keys()].sort((a, b) => side(a) - side(b) || places[b][1] - places[a][1]);
}

export function eegPage({ observation }: Finding, described: ResultFinding, { localization }: ReportInput): Content {
  const { eeg, subject } = localization;
  const { traces, spikes, seizure, pattern } = observation;
  const names = eeg.electrodes.map(({ name }) => name);
  const cursors = cursorsOf(described);
  const lines = seizure ? [] : cursors;
  const maps = cursors.map(({ name, time }) => ({
    title: seizure
      ? `${seizure.rhythmHz.toFixed(1)} Hz, main component`
      : [name, timeInWords(described, time)].filter(Boolean).join(", "),
    potentials: spikes ? mapAt(traces, time) : pattern[0],
  }));
  const singles = singleSpikes(observation, names, lines);
  const chains =
    !seizure &&
    eeg.referencing.groups.length === 1 &&
    bipolarChains(
      observation,
      names,
      lines.filter(({ leads }) => leads),
    );
  const grouped =
    eeg.referencing.groups.length > 1 &&
    " Each chain of channels is on its own average, so the maps are only a rough guide.";
  const setAside = described.setAside?.map(({ time, reason }) => `${time.toFixed(3)} s (${reason})`) ?? [];
  return markup`<div class="columns">${figure(stackedTraces(observation, names, readingOrder(localization), lines), [
    "The largest channels, from left to right and front to back. Average reference, negative up.",
    spikes && " Lines: onset, half rise and peak; the solid one leads.",
  ])}<div>${[
    figure(butterfly(observation, lines), [
      "All channels, with the global field power in black (drawn upward).",
      described.snr !== undefined && ` The signal localised is ${described.snr.toFixed(1)} times the noise.`,
    ]),
    singles && figure(singles, "Single events after alignment, and their average, where it is largest."),
    seizure &&
      figure(
        spectrumPlot(powerSpectrum(traces.rows, traces.rateHz, 4), 35, seizure.rhythmHz),
        "Spectrum of the window. The line is the rhythm localised.",
      ),
  ]}</div></div>
<div class="maps${maps.length}">${figure(scalpMaps(eeg.electrodes, subject.geography.axes, maps), [
    "Scalp potentials from above, each map on its own scale. Blue is negative.",
    seizure && " A rhythm's sign is arbitrary.",
    grouped,
  ])}</div>
${chains && figure(chains, "The same in the longitudinal bipolar montage, negative up.")}
${setAside.length > 0 && markup`<p>Set aside, ${counted(setAside.length, "mark")}: ${listed(setAside, 12)}.</p>`}`;
}

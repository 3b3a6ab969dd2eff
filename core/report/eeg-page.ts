import { markup, type Content } from "../drawing/markup.js";
import { applyMatrix } from "../geometry/matrix3.js";
import { powerSpectrum } from "../signal/spectrum.js";
import { mapAt } from "../signal/traces.js";
import type { Finding } from "../study/localize/finding.js";
import type { Localization } from "../study/localize/index.js";
import { milestones, type ResultFinding } from "../study/localize/result.js";
import { counted, listed } from "../words.js";
import { figure, type ReportInput } from "./layout.js";
import { scalpMaps } from "./scalp.js";
import { butterfly, singleSpikes, spectrumPlot, stackedTraces } from "./traces.js";
import { timeInWords } from "./words.js";

/** Left, midline, right, and each from front to back. */
function readingOrder({ eeg, subject }: Localization): number[] {
  const { axes, midline } = subject.geography;
  const places = eeg.electrodes.map(({ position }) => applyMatrix(axes.rows, position));
  const side = (e: number): number =>
    Math.abs(places[e][0] - midline) < 0.012 ? 0 : Math.sign(places[e][0] - midline);
  return [...places.keys()].sort((a, b) => side(a) - side(b) || places[b][1] - places[a][1]);
}

export function eegPage({ observation }: Finding, described: ResultFinding, { localization }: ReportInput): Content {
  const { eeg, subject } = localization;
  const { traces, spikes, seizure, pattern } = observation;
  const names = eeg.electrodes.map(({ name }) => name);
  const cursors = milestones(described).map(({ name, peak }) => ({
    name,
    time: peak.time,
    leads: peak.time === described.peak.time,
  }));
  const lines = seizure ? [] : cursors;
  const maps = cursors.map(({ name, time }) => ({
    title: seizure
      ? `${seizure.rhythmHz.toFixed(1)} Hz, main component`
      : [name, timeInWords(described, time)].filter(Boolean).join(", "),
    potentials: spikes ? mapAt(traces, time) : pattern[0],
  }));
  const singles = singleSpikes(observation, names, lines);
  const grouped =
    eeg.referencing.groups.length > 1 &&
    " Each chain of channels is on its own average, so the maps are only a rough guide.";
  const setAside = described.setAside?.map(({ time, reason }) => `${time.toFixed(3)} s (${reason})`) ?? [];
  return markup`<div class="columns">${figure(stackedTraces(observation, names, readingOrder(localization), lines), [
    "The largest channels, from left to right and front to back. Average reference, negative up.",
    spikes && " Lines: onset, half rise and peak; the solid one leads.",
  ])}<div>${[
    figure(butterfly(observation, lines), "All channels, with the global field power in black (drawn upward)."),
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
${described.snr !== undefined && markup`<p>The signal is ${described.snr.toFixed(1)} times the noise at the moment localised.</p>`}
${setAside.length > 0 && markup`<p>Set aside, ${counted(setAside.length, "mark")}: ${listed(setAside, 12)}.</p>`}`;
}

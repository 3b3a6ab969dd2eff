import { markup, type Content, type Markup } from "../drawing/markup.js";
import { dot } from "../geometry/vector.js";
import type { Finding } from "../localize/finding.js";
import type { Localization } from "../localize/index.js";
import type { Observation } from "../localize/observe/observation.js";
import { offMidline } from "../localize/places/atlas.js";
import type { ResultFinding } from "../localize/result/result.js";
import { powerSpectrum } from "../signal/spectrum.js";
import { mapAt } from "../signal/traces.js";
import { counted, listed } from "../words.js";
import { figure, type ReportInput } from "./layout.js";
import { scalpMaps } from "./scalp.js";
import { spectrumPlot } from "./spectrum.js";
import { cursorsOf } from "./trace-frame.js";
import { bipolarChains, butterfly, singleSpikes, stackedTraces } from "./traces.js";
import { timeInWords } from "./words.js";

/** Left, midline, right, and each from front to back. */
function readingOrder({ eeg, subject }: Localization): number[] {
  const { atlas } = subject;
  const places = eeg.electrodes.map(({ position }) => [offMidline(atlas, position), dot(atlas.axes.rows[1], position)]);
  const side = (e: number): number => (Math.abs(places[e][0]) < 0.012 ? 0 : Math.sign(places[e][0]));
  return [...places.keys()].sort((a, b) => side(a) - side(b) || places[b][1] - places[a][1]);
}

const ORDER = "The largest channels, from left to right and front to back. Average reference, negative up.";

function snrInWords({ snr }: ResultFinding): Content {
  return snr !== undefined && ` The signal analysed is ${snr.toFixed(1)} times the noise.`;
}

function mapsFigure({ eeg, subject }: Localization, maps: Parameters<typeof scalpMaps>[2], remark?: string): Markup {
  return figure(scalpMaps(eeg.electrodes, subject.atlas.axes, maps), [
    `Scalp potentials from above${maps.length > 1 ? ", each map on its own scale" : ""}. Blue is negative.`,
    remark,
    eeg.referencing.groups.length > 1 &&
      " Each chain of channels is on its own average, so the maps are only a rough guide.",
  ]);
}

function seizurePage(
  observation: Observation,
  rhythmHz: number,
  described: ResultFinding,
  localization: Localization,
): Markup {
  const { traces, topography } = observation;
  const names = localization.eeg.electrodes.map(({ name }) => name);
  const map = { title: `${rhythmHz.toFixed(1)} Hz, main component`, potentials: topography[0] };
  return markup`${figure(stackedTraces(observation, names, readingOrder(localization), [], 690), ORDER)}
<div class="columns"><div class="single">${mapsFigure(localization, [map], " A rhythm's sign is arbitrary.")}</div>${figure(
    spectrumPlot(powerSpectrum(traces.rows, traces.rateHz, 4), 35, rhythmHz),
    ["Spectrum of the window. The line is the rhythm localised.", snrInWords(described)],
  )}</div>`;
}

export function eegPage({ observation }: Finding, described: ResultFinding, { localization }: ReportInput): Content {
  const { eeg } = localization;
  const { traces, spikes, seizure } = observation;
  if (seizure) return seizurePage(observation, seizure.rhythmHz, described, localization);
  const names = eeg.electrodes.map(({ name }) => name);
  const cursors = cursorsOf(described);
  const maps = cursors.map(({ name, time }) => ({
    title: [name, timeInWords(described, time)].filter(Boolean).join(", "),
    potentials: mapAt(traces, time),
  }));
  const singles = singleSpikes(observation, names, cursors);
  const isShifted = spikes?.epochs.epochs.some(({ shift }) => shift !== 0);
  const leading = cursors.filter(({ leads }) => leads);
  const chains = bipolarChains(observation, names, leading, eeg.referencing.groups);
  const setAside = described.setAside?.map(({ time, reason }) => `${time.toFixed(3)} s (${reason})`) ?? [];
  return markup`<div class="columns">${figure(stackedTraces(observation, names, readingOrder(localization), cursors), [
    ORDER,
    spikes && ` Lines: ${described.onsetLost ? "" : "onset, "}half rise and peak; the solid one leads.`,
  ])}<div>${[
    figure(butterfly(observation, cursors), [
      "All channels, with the global field power in black (drawn upward).",
      snrInWords(described),
    ]),
    singles &&
      figure(
        singles,
        `Single events ${isShifted ? "after alignment" : "as marked"}, and their average, where it is largest.`,
      ),
  ]}</div></div>
<div class="${["single", "pair"][maps.length - 1]}">${mapsFigure(localization, maps, described.onsetLost ? " The onset is lost in the noise." : undefined)}</div>
${chains && figure(chains, "The same in the longitudinal bipolar montage, negative up.")}
${setAside.length > 0 && markup`<p class="small">Set aside, ${counted(setAside.length, "mark")}: ${listed(setAside, 12)}.</p>`}`;
}

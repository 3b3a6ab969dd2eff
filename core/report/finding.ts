import { applyMatrix } from "../geometry/matrix3.js";
import { distance } from "../geometry/vector.js";
import { counted, listed } from "../words.js";
import { METHOD_NAMES } from "../inverse/methods.js";
import { powerSpectrum } from "../signal/spectrum.js";
import { mapAt } from "../signal/traces.js";
import { maximum } from "../math/statistics.js";
import type { Finding } from "../study/localize/finding.js";
import type { Localization } from "../study/localize/index.js";
import { milestones, type Result, type ResultFinding, type ResultPeak } from "../study/localize/result.js";
import type { Backdrop } from "../study/localize/subject.js";
import { markup, svg, type Content, type Markup } from "../drawing/markup.js";
import { colourBar, HEAT } from "../drawing/raster.js";
import { scalpMaps } from "./scalp.js";
import { slices, THRESHOLD } from "./slices.js";
import { surfaceViews } from "./surface.js";
import { butterfly, singleSpikes, spectrumPlot, stackedTraces } from "./traces.js";
import {
  coordinates,
  frameName,
  percent,
  sharesInWords,
  spreadInWords,
  timeInWords,
  whatWasLocalised,
} from "./words.js";

export interface ReportInput {
  readonly localization: Localization;
  readonly result: Result;
  readonly backdrop: Backdrop;
}

export function figure(picture: Content, caption: Content): Markup {
  return markup`<figure>${picture}<figcaption>${caption}</figcaption></figure>`;
}

export function table(header: readonly string[], rows: readonly (readonly Content[])[]): Markup {
  const body = rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`);
  return markup`<table><thead><tr>${header.map((cell) => markup`<th>${cell}</th>`)}</tr></thead><tbody>${body}</tbody></table>`;
}

/** Left, midline, right, and each from front to back. */
function readingOrder({ eeg, subject }: Localization): number[] {
  const { axes, midline } = subject.geography;
  const places = eeg.electrodes.map(({ position }) => applyMatrix(axes.rows, position));
  const side = (e: number): number =>
    Math.abs(places[e][0] - midline) < 0.012 ? 0 : Math.sign(places[e][0] - midline);
  return [...places.keys()].sort((a, b) => side(a) - side(b) || places[b][1] - places[a][1]);
}

function eegPage({ observation }: Finding, described: ResultFinding, { localization }: ReportInput): Content {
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

function estimateTable(described: ResultFinding, result: Result): Markup {
  const own = milestones(described);
  const lead = own.findLast(({ peak }) => peak.time === described.peak.time);
  const row = (name: string, peak: ResultPeak, leads: boolean): Content[] =>
    [
      METHOD_NAMES[peak.method],
      [name, timeInWords(described, peak.time)].filter(Boolean).join(", "),
      coordinates(peak),
      peak.place ?? "",
      leads ? "leads" : `${distance(peak.position, described.peak.position).toFixed(0)} mm`,
      percent(peak.goodnessOfFit),
    ].map((text, column) => markup`<span class="${[leads && "lead ", column !== 3 && "whole"]}">${text}</span>`);
  return table(
    ["Method", "Moment", `mm, ${frameName(result)}`, "Place", "Distance", "Fit"],
    [
      ...own.map((one) => row(one.name, one.peak, one === lead)),
      ...(described.uncertainty?.crossChecks ?? []).map((peak) => row(lead?.name ?? "", peak, false)),
    ],
  );
}

function certainty({ peak, uncertainty }: ResultFinding): Content {
  const dipole = [peak, ...(uncertainty?.crossChecks ?? [])].find(({ method }) => method === "dipole");
  const volume = (mm3: number): string => `${Number((mm3 / 1e3).toPrecision(2))} cm³`;
  const items = [
    uncertainty && `With the data resampled and the head varied, ${spreadInWords(uncertainty)}.`,
    uncertainty &&
      (uncertainty.ellipsoid
        ? `The region that holds 95 % of them measures ${uncertainty.ellipsoid.radii
            .map((radius) => (2 * radius).toFixed(0))
            .reverse()
            .join(" × ")} mm (${volume(uncertainty.ellipsoid.volume)}).`
        : "They are too scattered to be drawn as one region."),
    uncertainty && sharesInWords(uncertainty),
    uncertainty?.singleSpikes !== undefined &&
      `Single events peak a median of ${uncertainty.singleSpikes.toFixed(0)} mm from their average.`,
    dipole &&
      `The fitted dipole has a moment of ${Number((1e9 * dipole.moment).toPrecision(2))} nA·m${dipole.confidenceVolume === undefined ? "" : ` and, from noise and misfit alone, a confidence volume of ${volume(dipole.confidenceVolume)}`}.`,
    "Fit is the share of the whitened field that one dipole at that place explains. The minimum norm is drawn towards the surface by design.",
  ];
  return markup`<ul>${items.map((item) => item && markup`<li>${item}</li>`)}</ul>`;
}

function sourcePage(
  finding: Finding,
  described: ResultFinding,
  { localization: { subject }, result, backdrop }: ReportInput,
): Content {
  const { peak, uncertainty } = described;
  const [factor, unit] = peak.valueUnit === "A·m" ? [1e9, "nA·m"] : [1, peak.valueUnit];
  const level = (share: number): number => Number((share * factor * maximum(finding.map)).toPrecision(3));
  const anatomy = backdrop.mri
    ? result.head.template
      ? "the template's MRI, which is not the patient's"
      : "the MRI"
    : "the head's outlines";
  return [
    figure(
      [
        slices(finding, subject, backdrop),
        svg(
          678,
          16,
          "Colour scale",
          colourBar(220, 9, 160, HEAT, [`${level(THRESHOLD)}`, `${level(1)} ${unit} (${METHOD_NAMES[peak.method]})`]),
        ),
      ],
      [
        `The map above ${percent(THRESHOLD)} of its maximum, on ${anatomy}. Its width is the method's blur, not the source's extent. Cross: the peak.`,
        uncertainty &&
          ` Cyan: ${uncertainty.ellipsoid ? "the 95 % region" : "the resampled peaks"}. Green: the fitted dipole, pointing to its positive pole. Both are projected onto the slices.`,
        subject.geography.axes.known
          ? " The patient's left is on the left."
          : " Nothing in the study shows which side is left, so the axes are named instead.",
      ],
    ),
    figure(surfaceViews(finding, subject, backdrop), [
      backdrop.cortex
        ? "The same map on the cortex. The cross is the peak, which may lie below the surface."
        : "The same map, seen through the surface around the sources.",
      uncertainty?.singleSpikes !== undefined && " Blue dots: the peaks of single events.",
    ]),
    estimateTable(described, result),
    certainty(described),
  ];
}

/** Two pages for one finding: its EEG, and its source. */
export function findingPages(index: number, input: ReportInput): Markup {
  const [finding, described] = [input.localization.findings[index], input.result.findings[index]];
  const title = (part: string): Markup =>
    markup`<h2>Finding ${index + 1}, “${described.label}”: ${part} <small>${whatWasLocalised(described, input.result)}</small></h2>`;
  return markup`<section>${title("EEG")}${eegPage(finding, described, input)}</section>
<section>${title("source")}${sourcePage(finding, described, input)}</section>`;
}

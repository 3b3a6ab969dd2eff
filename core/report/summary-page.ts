import { withoutSettings } from "../advice.js";
import { markup, type Markup } from "../drawing/markup.js";
import { INVERSE_METHODS } from "../inverse/index.js";
import { hasPlace, type Result, type ResultFinding } from "../localize/result/result.js";
import { describeLeftOut } from "../signal/channels.js";
import { describeFilter } from "../signal/filter.js";
import { inPercent } from "../units.js";
import { counted } from "../words.js";
import { facts } from "./layout.js";
import {
  coordinates,
  distancesInWords,
  frameName,
  headline,
  NOT_A_DEVICE,
  spreadInWords,
  whatWasLocalised,
} from "./words.js";

const OF_A_PLACE = markup`<li>A peak marks the centre of a source. It is not the source's extent, nor the epileptogenic zone, nor a plan for resection.</li>
<li>In patients, errors of 10 to 20 mm are usual, which may be more than the 95 % region shows.</li>
<li>A scalp spike comes from a wide area of neocortex. Activity confined to mesial structures is rarely seen at the scalp, and a spike may have spread before it shows.</li>
<li>Names of regions are approximate near their borders, and when they were carried over from a template.</li>`;
const OF_NO_PLACE = markup`<li>A finding without a place does not rule out a focus. It speaks only of the events that were analysed.</li>`;

function peakInWords({ peak, uncertainty }: ResultFinding, result: Result): Markup {
  return markup`<p>The peak of ${INVERSE_METHODS[peak.method].title} is at ${coordinates(peak)} mm in ${frameName(result)}${peak.place && `: ${peak.place}`}. One dipole there explains ${inPercent(peak.goodnessOfFit, 0)} of the field.</p>
${uncertainty && markup`<p>When the data are resampled and the head is varied, ${spreadInWords(uncertainty)}. Distance to the other methods: ${distancesInWords(peak, uncertainty)}.</p>`}`;
}

function answer(finding: ResultFinding, index: number, result: Result): Markup {
  return markup`<div class="answer ${finding.verdict}">${index + 1}. “${finding.label}”: ${whatWasLocalised(finding, result)}
<strong>${headline(finding)}</strong><p class="reason">${finding.reason}</p>
${hasPlace(finding) ? peakInWords(finding, result) : markup`<p>No place is given, and no source is drawn.</p>`}</div>`;
}

function duration(seconds: number): string {
  return seconds < 600
    ? `${Number(seconds.toFixed(1))} s`
    : seconds < 7200
      ? `${(seconds / 60).toFixed(0)} min`
      : `${(seconds / 3600).toFixed(1)} h`;
}

export function summaryPage(result: Result): Markup {
  const { recording, channels, head, settings, warnings } = result;
  const blank = markup`<span class="blank"></span>`;
  return markup`<section><h1>EEG source localisation</h1><p class="notice">${NOT_A_DEVICE}</p>
<h2>Patient and history</h2>${facts([
    ["Patient", recording.patient || blank],
    ["History, question", blank],
  ])}
<h2>Findings</h2>${result.findings.map((finding, index) => answer(finding, index, result))}
<h2>Warnings</h2>${warnings.length > 0 ? markup`<ul>${warnings.map((warning) => markup`<li>${withoutSettings(warning)}</li>`)}</ul>` : markup`<p>None.</p>`}
<h2>Acquisition</h2>${facts([
    [
      "Recording",
      `${recording.file} (${recording.format}), ${duration(recording.seconds)} at ${Number(recording.rateHz.toFixed(2))} Hz`,
    ],
    [
      "Channels",
      `${counted(channels.used.length, "channel")} used, at ${head.electrodes === "template" ? "template positions" : "positions from a file"}`,
    ],
    ["Left out", describeLeftOut(channels.leftOut, Infinity)],
    ["Filter", describeFilter(settings.filter)],
    ["Head", head.template ? "Template (Colin27, MNI space)" : "The study's own"],
  ])}
<div class="together"><h2>Interpretation</h2><ul>
${result.findings.some(hasPlace) && OF_A_PLACE}${!result.findings.every(hasPlace) && OF_NO_PLACE}
<li>Read these findings together with the EEG itself, the semiology and the imaging.</li></ul>
${facts([
  ["Conclusion", [blank, blank]],
  ["Read by, date", blank],
])}</div></section>`;
}

import { counted } from "../words.js";
import { METHOD_NAMES } from "../inverse/methods.js";
import { describeFilter } from "../signal/filter.js";
import { describeLeftOut } from "../signal/channels.js";
import type { Result, ResultFinding } from "../study/localize/result.js";
import { checkpoint, type Task } from "../task.js";
import { findingPages, type ReportInput } from "./finding.js";
import { markup, type Markup } from "../drawing/markup.js";
import { facts, methodsPage } from "./methods.js";
import {
  coordinates,
  frameName,
  NOT_A_DEVICE,
  percent,
  sharesInWords,
  spreadInWords,
  whatWasLocalised,
} from "./words.js";

const STYLE = markup`
@page { size: A4; margin: 14mm 15mm 16mm;
  @bottom-left { content: "Research software, not a medical device"; font: 8pt sans-serif; color: #555 }
  @bottom-right { content: "Page " counter(page) " of " counter(pages); font: 8pt sans-serif; color: #555 } }
html { font: 9.5pt/1.38 "Helvetica Neue", Arial, sans-serif; color: #1a1a1a; background: #fff; print-color-adjust: exact; -webkit-print-color-adjust: exact }
body { max-width: 180mm; margin: 0 auto; overflow-wrap: anywhere }
section + section { break-before: page }
@media screen { body { padding: 10mm 4mm } section + section { margin-top: 12mm } }
h1 { font-size: 18pt; margin: 0 0 2mm; color: #1c3552 }
h2 { font-size: 12pt; margin: 4.5mm 0 2mm; padding-bottom: 1mm; border-bottom: 0.4mm solid #1c3552; color: #1c3552; break-after: avoid }
h2:first-child { margin-top: 0 }
h2 small { font-size: 9pt; font-weight: normal; color: #444; margin-left: 2mm }
p, ul { margin: 1.5mm 0 } ul { padding-left: 5mm } li { margin: 0.8mm 0 }
.notice { border: 0.3mm solid #9a3412; color: #7c2d12; padding: 1.5mm 3mm }
.answer { background: #eef3f8; border-left: 1.2mm solid #1c3552; padding: 2mm 3mm; margin: 2mm 0; break-inside: avoid }
.answer strong { display: block; font-size: 13pt } .answer strong::first-letter { text-transform: uppercase }
.blank { display: block; height: 5mm; border-bottom: 0.2mm solid #999 }
dl { display: grid; grid-template-columns: 30mm 1fr; gap: 1mm 3mm; margin: 0 } dt { color: #555 } dd { margin: 0 }
figure { margin: 2mm 0 3mm; break-inside: avoid } figure > svg { display: block; width: 100% }
figcaption { font-size: 8.5pt; color: #444; margin-top: 1mm }
.columns { display: grid; grid-template-columns: 1fr 1fr; gap: 4mm }
.maps1 svg { max-width: 80mm }
table { width: 100%; border-collapse: collapse; font-size: 8.5pt; margin: 2mm 0 } tr { break-inside: avoid }
th, td { text-align: left; vertical-align: top; padding: 0.9mm 2mm 0.9mm 0; border-bottom: 0.2mm solid #d5d9de } th { color: #555; white-space: nowrap }
.lead { font-weight: bold } .whole { white-space: nowrap } code { font-size: 7pt }`;

function answer(finding: ResultFinding, index: number, result: Result): Markup {
  const { label, peak, uncertainty } = finding;
  const others = uncertainty?.crossChecks.map(
    ({ method, distance }) => `${METHOD_NAMES[method]} ${distance.toFixed(0)} mm`,
  );
  return markup`<div class="answer">${index + 1}. “${label}”: ${whatWasLocalised(finding, result)}
<strong>${peak.place ?? `${coordinates(peak)} mm`}</strong>
${METHOD_NAMES[peak.method]} at ${coordinates(peak)} mm in ${frameName(result)}. One dipole there explains ${percent(peak.goodnessOfFit)} of the field.
${uncertainty && `On resampling, ${spreadInWords(uncertainty)}. ${sharesInWords(uncertainty) ?? ""} Distance to the other methods: ${others?.join(", ")}.`}</div>`;
}

function duration(seconds: number): string {
  return seconds < 600
    ? `${Number(seconds.toFixed(1))} s`
    : seconds < 7200
      ? `${(seconds / 60).toFixed(0)} min`
      : `${(seconds / 3600).toFixed(1)} h`;
}

function summaryPage(result: Result): Markup {
  const { recording, channels, head, settings, warnings } = result;
  const blank = markup`<span class="blank"></span>`;
  return markup`<section><h1>EEG source localisation</h1><p class="notice">${NOT_A_DEVICE}</p>
<h2>Patient and history</h2>${facts([
    ["Patient", recording.patient || blank],
    ["History, question", blank],
  ])}
<h2>Findings</h2>${result.findings.map((finding, index) => answer(finding, index, result))}
<h2>Warnings</h2>${warnings.length > 0 ? markup`<ul>${warnings.map((warning) => markup`<li>${warning}</li>`)}</ul>` : markup`<p>None.</p>`}
<h2>Acquisition</h2>${facts([
    [
      "Recording",
      `${recording.file} (${recording.format}), ${duration(recording.seconds)} at ${Number(recording.rateHz.toFixed(2))} Hz`,
    ],
    [
      "Channels",
      `${counted(channels.used.length, "channel")} used, at ${head.electrodes === "template" ? "template positions" : "positions from a file"}`,
    ],
    ["Left out", describeLeftOut(channels.leftOut)],
    ["Filter", describeFilter(settings.filter)],
    ["Head", head.template ? "Template (Colin27, MNI space)" : "The study's own"],
  ])}
<h2>Interpretation</h2><ul>
<li>A peak marks the centre of a source. It is not the source's extent, nor the epileptogenic zone, nor a plan for resection.</li>
<li>In patients, errors of 10 to 20 mm are usual, which may be more than the 95 % region shows.</li>
<li>A scalp spike comes from a wide area of neocortex. Activity confined to mesial structures is rarely seen at the scalp, and a spike may have spread before it shows.</li>
<li>Names of regions are approximate near their borders, and when they were carried over from a template.</li>
<li>Read these findings together with the EEG itself, the semiology and the imaging.</li></ul>
${facts([
  ["Conclusion", [blank, blank]],
  ["Read by, date", blank],
])}</section>`;
}

/** One HTML file with its pictures inside, and no scripts. Laid out for A4. */
export async function renderReport(input: ReportInput, task: Task): Promise<string> {
  const { findings } = input.result;
  const pages: Markup[] = [];
  for (const index of findings.keys()) {
    await checkpoint(task, "Drawing the report", index / findings.length);
    pages.push(findingPages(index, input));
  }
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>EEG source localisation</title><style>${STYLE}</style></head>
<body><main>${summaryPage(input.result)}${pages}${methodsPage(input)}</main></body></html>
`.safe;
}

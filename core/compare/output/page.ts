import { extent } from "../../geometry/bounds.js";
import { counted } from "../../words.js";
import { typicalSpacing } from "../../geometry/neighbours.js";
import { markup, type Content, type Markup } from "../../drawing/markup.js";
import { UNKNOWN_AXES, type HeadAxes } from "../../study/localize/axes.js";
import { inMm } from "../../units.js";
import type { Comparison, Pair } from "../index.js";
import { glassViews } from "./pictures.js";
import { depthPlot, sweepPlot, type Sweep } from "./plots.js";
import { knownPart, MEASURES, measuresOf, sampleInWords, summaryInWords, titleOf } from "../summary.js";

export interface PageContext {
  readonly version: string;
  /** The reference first. `description` says in a line what each is. */
  readonly inputs: readonly { readonly label: string; readonly description: string }[];
  readonly warnings: readonly string[];
  readonly axes?: HeadAxes;
  readonly sweep?: Sweep;
  /** In place of the plain heading: what was asked, and the answer. */
  readonly lead?: { readonly title: string; readonly text: string };
}

const STYLE = markup`
html { font: 15px/1.45 "Helvetica Neue", Arial, sans-serif; color: #1a1a1a; background: #fff }
body { max-width: 76rem; margin: 0 auto; padding: 1.5rem; overflow-wrap: anywhere }
h1, h2, h3 { color: #1c3552 } h2 { border-bottom: 2px solid #1c3552; margin-top: 2rem } p, dl { max-width: 56rem }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums } caption { text-align: left; color: #444 }
th, td { text-align: left; padding: 0.35rem 1rem 0.35rem 0; border-bottom: 1px solid #d5d9de }
dl { display: grid; grid-template-columns: minmax(8rem, 1fr) 3fr; gap: 0.3rem 1rem } dt { font-weight: bold } dd { margin: 0 }
.grid { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(28rem, 100%), 1fr)); gap: 1rem 2rem; break-inside: avoid }
.grid svg { width: 100%; height: auto } .warnings { border-left: 4px solid #9a3412; padding-left: 2rem; color: #7c2d12 }`;

const definitions = (rows: readonly (readonly [string, Content])[]): Markup =>
  markup`<dl>${rows.map(([name, value]) => markup`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`;
const grid = (figures: Content): Markup => markup`<div class="grid">${figures}</div>`;

function summaryTable({ reference, pairs }: Comparison): Markup {
  const measures = measuresOf(pairs[0]);
  const row = (pair: Pair): Markup =>
    markup`<tr><th scope="row">${pair.label}</th><td>${pair.electrodes.length}</td>${measures.map((measure) => markup`<td>${summaryInWords(measure, pair)}</td>`)}</tr>`;
  return markup`<table><caption>Over ${counted(pairs[0].rdm.length, "source")}: median / 95th percentile / greatest, and for the ratio its median and range.${sampleInWords(pairs[0])}</caption>
<tr><th>Against ${reference}</th><th>Electrodes</th>${measures.map((measure) => markup`<th>${titleOf(measure)}</th>`)}</tr>${pairs.map(row)}</table>`;
}

function maps({ sources, pairs }: Comparison, axes: HeadAxes = UNKNOWN_AXES): Content {
  if (!sources || !(extent(sources.positions) > 0)) return false;
  const views = (pair: Pair): Content =>
    MEASURES.map((measure) => {
      const values = pair[measure.key];
      const map = values && knownPart(sources, values);
      return map && glassViews(measure, map.values, map.sources.positions, axes);
    });
  return markup`<h2>Where</h2><p>Seen through the brain: each point shows the greatest difference on its line of sight. Each picture has its own scale, which ends at the 99th percentile.</p>
${pairs.map((pair) => markup`<h3>${pair.label}</h3>${grid(views(pair))}`)}`;
}

function meanings({ sources }: Comparison): Markup {
  const shift = sources
    ? "How far from a source sLORETA (SNR 3, no noise) peaks when the potentials are the reference's and the inverse is the other model's: " +
      `the mean over dipoles along x, y and z. A peak can only fall on a source, and these are about ${inMm(sources.spacing ?? typicalSpacing(sources.positions))} apart.`
    : "Not known: no input has the sources' positions.";
  return definitions([
    [
      "RDM",
      "|A/|A| − B/|B||, over a source's three columns, with B the reference: the change in its pattern on the scalp, whatever its size.",
    ],
    ["Magnitude ratio", "|A| / |B|. It changes the strength that is estimated, and not the place."],
    ["Relative difference", "|A − B| / |B|: both together."],
    ["Shift", shift],
  ]);
}

/** One HTML file with its pictures inside, and no scripts. */
export function comparisonPage(
  comparison: Comparison,
  { version, inputs, warnings, axes, sweep, lead }: PageContext,
): string {
  const { pairs, depths } = comparison;
  const measures = measuresOf(pairs[0]);
  const title = lead?.title ?? (sweep ? `Sweep of ${sweep.parameter}` : "Comparison of head models");
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${STYLE}</style></head>
<body><main><h1>${title}</h1>${lead && markup`<p>${lead.text}</p>`}${summaryTable(comparison)}
${warnings.length > 0 && markup`<h2>Warnings</h2><ul class="warnings">${warnings.map((warning) => markup`<li>${warning}</li>`)}</ul>`}
${sweep && pairs.length > 1 && markup`<h2>Over the sweep</h2>${grid(measures.map((measure) => sweepPlot(measure, pairs, sweep)))}`}
${depths && markup`<h2>Against depth</h2><p>Solid lines are medians of equal groups of sources.</p>${grid(measures.map((measure) => depthPlot(measure, pairs, depths)))}`}
${maps(comparison, axes)}
<h2>The models</h2>${definitions(inputs.map(({ label, description }) => [label, description]))}
<h2>The measures</h2>${meanings(comparison)}
<p>Each pair is compared on the average reference of the electrodes that both have. Made by headfield ${version}.</p></main></body></html>
`.safe;
}

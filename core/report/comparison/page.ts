import type { Comparison, Pair } from "../../compare/index.js";
import { knownPart, measuresOf, summaryInWords, titleOf } from "../../compare/summary.js";
import { htmlPage, markup, type Content, type Markup } from "../../drawing/markup.js";
import { extent } from "../../geometry/bounds.js";
import { UNKNOWN_AXES, type HeadAxes } from "../../localize/places/axes.js";
import { commonTop, glassViews } from "./pictures.js";
import { depthPlot, MOST_PAIRS, sweepPlot, type SweptParameter } from "./plots.js";
import { tableCaption } from "./words.js";

export interface PageContext {
  readonly version: string;
  /** The reference first. `description` says in a line what each is. */
  readonly inputs: readonly { readonly label: string; readonly description: string }[];
  readonly warnings: readonly string[];
  readonly axes?: HeadAxes;
  readonly sweep?: SweptParameter;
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

function section(heading: string, ...content: Content[]): Markup {
  return markup`<h2>${heading}</h2>${content}\n`;
}

function summaryTable(comparison: Comparison): Markup {
  const { reference, pairs } = comparison;
  const measures = measuresOf(pairs[0]);
  const row = (pair: Pair): Markup => {
    const cells = [pair.electrodes.length, ...measures.map((measure) => summaryInWords(measure, pair))];
    return markup`<tr><th scope="row">${pair.label}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`;
  };
  const headings = [`Against ${reference}`, "Electrodes", ...measures.map(titleOf)];
  return markup`<table><caption>${tableCaption(comparison)}</caption>
<tr>${headings.map((heading) => markup`<th>${heading}</th>`)}</tr>${pairs.map(row)}</table>`;
}

function warningList(warnings: readonly string[]): Content {
  const items = warnings.map((warning) => markup`<li>${warning}</li>`);
  return items.length > 0 && section("Warnings", markup`<ul class="warnings">${items}</ul>`);
}

function sweepPlots({ pairs }: Comparison, sweep: SweptParameter | undefined): Content {
  if (!sweep || pairs.length < 2) return false;
  return section("Over the sweep", grid(measuresOf(pairs[0]).map((measure) => sweepPlot(measure, pairs, sweep))));
}

function depthPlots({ pairs, depths }: Comparison): Content {
  if (!depths) return false;
  const some = pairs.length > MOST_PAIRS && ` Of the ${pairs.length} models, ${MOST_PAIRS} are drawn.`;
  return section(
    "Against depth",
    markup`<p>Solid lines are medians of equal groups of sources.${some}</p>`,
    grid(measuresOf(pairs[0]).map((measure) => depthPlot(measure, pairs, depths))),
  );
}

function maps({ sources, pairs }: Comparison, axes: HeadAxes = UNKNOWN_AXES): Content {
  if (!sources || !(extent(sources.positions) > 0)) return false;
  const byMeasure = measuresOf(pairs[0]).map((measure) => {
    const known = pairs.map((pair) => knownPart(sources, pair[measure.key] ?? new Float64Array()));
    const top = commonTop(
      measure,
      known.map(({ values }) => values),
    );
    return known.map(({ values, sources: { positions } }) => glassViews(measure, { values, positions, top }, axes));
  });
  return section(
    "Where",
    markup`<p>Seen through the brain: each point shows the greatest difference on its line of sight.
A measure has one scale for all models, which ends at the greatest of their 99th percentiles.</p>`,
    pairs.map(({ label }, k) => markup`<h3>${label}</h3>${grid(byMeasure.map((views) => views[k]))}`),
  );
}

function meanings({ sources }: Comparison): Markup {
  const shift = sources
    ? "How far from a source sLORETA (SNR 3, no noise) peaks when the potentials are the reference's and the inverse " +
      "is the other model's: the mean over dipoles along x, y and z. A peak can only fall on a source."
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
  const text = lead?.text ?? `The reference is ${inputs[0].label}. ${inputs[0].description}`;
  const title = lead?.title ?? (sweep ? `Sweep of ${sweep.parameter}` : "Comparison of head models");
  const content = markup`<h1>${title}</h1><p>${text}</p>
${[summaryTable(comparison), warningList(warnings), sweepPlots(comparison, sweep), depthPlots(comparison)]}
${maps(comparison, axes)}
${section("The models", definitions(inputs.map(({ label, description }) => [label, description])))}
${section("The measures", meanings(comparison))}
<p>Each pair is compared on the average reference of the electrodes that both have. Made by headfield ${version}.</p>
`;
  return htmlPage(title, STYLE, content);
}

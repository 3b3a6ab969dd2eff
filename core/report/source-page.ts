import { markup, svg, type Content, type Markup } from "../drawing/markup.js";
import { colourBar, HEAT } from "../drawing/raster.js";
import { distance } from "../geometry/vector.js";
import { INVERSE_METHODS } from "../inverse/index.js";
import { momentCourse, type Finding } from "../localize/finding.js";
import { milestones, type Result, type ResultFinding, type ResultPeak } from "../localize/result/result.js";
import { maximum } from "../math/statistics.js";
import { inPercent } from "../units.js";
import { figure, table, type ReportInput } from "./layout.js";
import { slices, THRESHOLD } from "./slices.js";
import { surfaceViews } from "./surface.js";
import { cursorsOf } from "./trace-frame.js";
import { shownTraces, sourceCourse } from "./traces.js";
import { coordinates, frameName, placeOrFaint, sharesInWords, spreadInWords, timeInWords } from "./words.js";

function estimateTable(described: ResultFinding, result: Result): Markup {
  const own = milestones(described);
  const lead = own.findLast(({ peak }) => peak.time === described.peak.time);
  const row = (name: string, peak: ResultPeak, leads: boolean): Content[] =>
    [
      INVERSE_METHODS[peak.method].title,
      [name, timeInWords(described, peak.time)].filter(Boolean).join(", "),
      coordinates(peak),
      placeOrFaint(described, peak) ?? "not known",
      leads ? "leads" : `${distance(peak.position, described.peak.position).toFixed(0)} mm`,
      inPercent(peak.goodnessOfFit, 0),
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
  ];
  return markup`<ul>${items.map((item) => item && markup`<li>${item}</li>`)}</ul>`;
}

export function sourcePage(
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
          colourBar(220, 9, 160, HEAT, [
            `${level(THRESHOLD)}`,
            `${level(1)} ${unit} (${INVERSE_METHODS[peak.method].title})`,
          ]),
        ),
      ],
      [
        `The map above ${inPercent(THRESHOLD, 0)} of its maximum, on ${anatomy}. Its width is the method's blur, not the source's extent. Cross: the peak.`,
        uncertainty &&
          ` Cyan: ${uncertainty.ellipsoid ? "the 95 % region" : "the resampled peaks"}. Green: the fitted dipole, pointing to its positive pole. Both are projected onto the slices.`,
        subject.atlas.axes.known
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
    figure(
      estimateTable(described, result),
      "Fit is the share of the whitened field that one dipole there explains. The minimum norm is drawn towards the surface by design. sLORETA and eLORETA are built to agree, so neither checks the other.",
    ),
    markup`<div class="columns"><div>${certainty(described)}</div>${figure(
      sourceCourse(
        momentCourse(finding, shownTraces(finding.observation)),
        described.seizure ? [] : cursorsOf(described),
      ),
      "The moment of one dipole at the peak, with the peak's orientation, over time.",
    )}</div>`,
  ];
}

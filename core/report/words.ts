import { signed } from "../drawing/markup.js";
import { INVERSE_METHODS } from "../inverse/index.js";
import { hasPlace, type Result, type ResultFinding, type ResultPeak, type Verdict } from "../localize/result/result.js";
import { inPercent, inSeconds } from "../units.js";
import { counted } from "../words.js";

export const NOT_A_DEVICE =
  "headfield is research software, not a medical device. It must not be the sole basis of a clinical decision.";

export const coordinates = ({ position }: ResultPeak): string => `(${position.map((mm) => signed(mm)).join(", ")})`;
export const frameName = ({ space }: Result): string => (space ? "MNI" : "the head's frame");

/** A spike's times count from its marks, and others from the start of the recording or the stimulus. */
export function timeInWords({ events, seizure }: ResultFinding, time: number): string {
  if (seizure) return `${inSeconds(seizure.start)} to ${inSeconds(seizure.end)} s`;
  return events === undefined ? `${signed(time, 3)} s` : `${signed(1e3 * time)} ms`;
}

/** "average of 5 events, at the half rise" */
export function whatWasLocalised(finding: ResultFinding, { settings }: Result): string {
  const { events, seizure, peak } = finding;
  if (seizure) return `${seizure.rhythmHz.toFixed(1)} Hz rhythm, ${timeInWords(finding, peak.time)}`;
  if (events === undefined) return `the sample at ${timeInWords(finding, peak.time)}`;
  const isLost = settings.latency === "onset" && finding.onsetLost;
  const moment = isLost ? "half rise, as the onset is lost in the noise" : settings.latency?.replace("-", " ");
  return `${events > 1 ? "average of " : ""}${counted(events, "event")}, at the ${moment}`;
}

type Uncertainty = NonNullable<ResultFinding["uncertainty"]>;

export function spreadInWords({ medianRadius, radius }: Uncertainty): string {
  return `half of the peaks lie within ${medianRadius.toFixed(0)} mm, and 95 % within ${radius.toFixed(0)} mm`;
}

export function sharesInWords({ places }: Uncertainty): string | undefined {
  const shares = places.slice(0, 4).map(({ place, share }) => `${place} ${inPercent(share, 0)}`);
  return shares.length > 0 ? `They fall in: ${shares.join("; ")}.` : undefined;
}

export const VERDICT_NAMES: Readonly<Record<Verdict, string>> = {
  localized: "Localised",
  uncertain: "Uncertain",
  multiple: "No single source",
  artefact: "Artefact",
  none: "Not above the noise",
};

/** No finer a place than the resampled peaks bear out, and none unless the verdict gives one. */
export function likelyPlace(finding: ResultFinding): string | undefined {
  const { peak, uncertainty } = finding;
  if (!hasPlace(finding)) return undefined;
  if (!peak.place) return `${coordinates(peak)} mm`;
  if (!uncertainty) return peak.place;
  const { likely } = uncertainty;
  return likely ? `${likely.place}, in ${inPercent(likely.share, 0)} of repetitions` : "on either side of the midline";
}

/** What a finding leads with: "Localised: left temporal lobe, in 96 % of repetitions", or "Artefact". */
export function headline(finding: ResultFinding): string {
  return [VERDICT_NAMES[finding.verdict], likelyPlace(finding)].filter(Boolean).join(": ");
}

/** Under this many times the noise, a moment of a spike may peak anywhere, and would read as the start of a spread. */
const FAINT = 3;

/** The place of one of a finding's estimates, unless it is a faint moment beside the one that leads. */
export function placeOrFaint({ peak }: ResultFinding, { place, snr, time }: ResultPeak): string | undefined {
  return time !== peak.time && snr !== undefined && snr < FAINT
    ? `too faint to place (${snr.toFixed(1)} × noise)`
    : place;
}

/** "minimum norm 31 mm, fitted dipole 4 mm": the methods that can disagree with the one that leads. */
export function distancesInWords({ method: leading }: ResultPeak, { crossChecks }: Uncertainty): string {
  return crossChecks
    .filter(({ method }) => INVERSE_METHODS[method].peaksWith !== leading)
    .map(({ method, distance }) => `${INVERSE_METHODS[method].title} ${distance.toFixed(0)} mm`)
    .join(", ");
}

/** A few lines for a terminal. */
export function resultInWords(result: Result): string {
  const lines = result.findings.flatMap((finding) => {
    const { label, verdict, reason, peak, uncertainty } = finding;
    const lead = [`${label}: ${whatWasLocalised(finding, result)}`, `  verdict: ${verdict}. ${reason}`];
    if (!hasPlace(finding)) return lead;
    return [
      ...lead,
      ...(uncertainty && peak.place ? [`  ${likelyPlace(finding)}`] : []),
      `  ${INVERSE_METHODS[peak.method].title}: ${coordinates(peak)} mm in ${frameName(result)}${peak.place ? `, ${peak.place}` : ""}`,
      `  one dipole there explains ${inPercent(peak.goodnessOfFit, 0)} of the field`,
      ...(uncertainty
        ? [`  on resampling, ${spreadInWords(uncertainty)}`, `  distance to ${distancesInWords(peak, uncertainty)}`]
        : []),
    ];
  });
  return lines.join("\n").replaceAll("−", "-");
}

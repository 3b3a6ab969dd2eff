import { markup, signed, type Markup } from "../drawing/markup.js";
import { INVERSE_METHODS } from "../inverse/index.js";
import { REPLICATES } from "../localize/observe/replicates.js";
import { hasPlace, type ResultFinding } from "../localize/result/result.js";
import { describeFilter } from "../signal/filter.js";
import { inPercent } from "../units.js";
import { counted } from "../words.js";
import { facts, figure, table, type ReportInput } from "./layout.js";
import { spectrumPlot } from "./spectrum.js";

const NOISE_ORIGINS = {
  background: "estimated from the background",
  file: "from the covariance file",
  white: "taken as equal and independent at all electrodes",
};

function noiseInWords({ label, noise }: ResultFinding): string {
  const variance =
    noise.baselineVariance === undefined ? "" : `, whitened baseline variance ${noise.baselineVariance.toFixed(2)}`;
  const shrinkage = noise.origin === "white" ? "" : `, shrinkage ${inPercent(noise.shrinkage, 0)}`;
  return `“${label}”: ${NOISE_ORIGINS[noise.origin]}; rank ${noise.rank}${shrinkage}${variance}. `;
}

const span = ([from, to]: readonly [number, number]): string => `${signed(1e3 * from)} to ${signed(1e3 * to)} ms`;

export function methodsPage({ localization, result }: ReportInput): Markup {
  const { eeg, findings, analysis } = localization;
  const { settings, head, peak } = result;
  const epochs = findings[0].observation.spikes?.epochs;
  const { skullFactor, electrodeErrorMm } = settings;
  const tissues = Object.entries(head.tissues).map(([name, value]) => `${name} ${JSON.stringify(value)}`);
  const preStimulus =
    eeg.feed.recording.evoked && analysis.baseline === undefined && findings[0].observation.traces.start < 0;
  const baseline = epochs?.baseline ?? (analysis.baseline === "off" ? undefined : analysis.baseline);
  const inputs = result.inputs.map(({ file, bytes, sha256, partial }) => [
    file,
    bytes.toLocaleString("en-US"),
    markup`<code>${sha256}</code>${partial && " (first and last 8 MiB)"}`,
  ]);
  return markup`<section><h2>Methods and parameters</h2>${facts([
    ["Filter", `${describeFilter(settings.filter)}. Filters are run forward and backward, and never across a gap.`],
    ["Reference", "The average of the electrodes used, for the data, the noise and the leadfield alike."],
    [
      "Epochs",
      epochs &&
        `${span(epochs.span)} around each mark; ${settings.align ? `aligned by correlation, by up to ${signed(1e3 * epochs.maxShift)} ms, unless that makes the events less alike` : "not realigned"}. Artefacts and outliers are set aside, and different topographies are averaged apart.`,
    ],
    [
      "Baseline",
      baseline
        ? `The mean of ${span(baseline)} is removed.`
        : preStimulus
          ? "The mean before the stimulus is removed."
          : "None is removed.",
    ],
    [
      "Latencies",
      epochs &&
        "From the global field power: its peak within 75 ms of the marks, where it rises through half of that, and where it leaves the noise.",
    ],
    [
      "Seizure",
      analysis.seizure &&
        "The dominant rhythm from 2 to 30 Hz is filtered 1 Hz to either side, and the power of its samples' maps is averaged.",
    ],
    ["Noise", result.findings.map(noiseInWords)],
    [
      "Head",
      `${head.template ? "The built-in template (Colin27)" : "The study's own"}; boundary elements with ${counted(head.vertices, "vertex", "vertices")}. Conductivities in S/m: ${tissues.join(", ")}.`,
    ],
    [
      "Forward",
      Object.entries(head.forward ?? {})
        .map(([key, value]) => `${key} ${value}`)
        .join(", "),
    ],
    ["White matter", head.whiteMatter],
    ["Sources", `${counted(head.sources, "source")}, with ${settings.orientation} orientations.`],
    [
      "Inverse",
      `${INVERSE_METHODS[peak.method].title}, regularised for a signal-to-noise ratio of ${settings.snr}, without depth weighting, and allowing for electrodes that are ${electrodeErrorMm} mm out of place. ${INVERSE_METHODS[peak.method].description}`,
    ],
    [
      "Verdict",
      "The event is first compared with the background. One source in the brain is then weighed against the eyes, the heart, single electrodes and several sources, by how probable each makes its field.",
    ],
    [
      "95 % region",
      findings.some((finding) => finding.uncertainty && hasPlace(finding)) &&
        `${REPLICATES} repetitions, each with the data resampled, ${skullFactor ? `the skull's conductivity drawn between 1/${skullFactor} and ${skullFactor} times its value (95 % range), ` : ""}and the cap and each electrode moved by ${electrodeErrorMm} mm (standard deviation). It leaves out errors of anatomy, and the extent of the source.`,
    ],
    ["Electrodes used", result.channels.used.join(", ")],
    ["Software", `headfield ${result.version}`],
  ])}
<div class="spectrum">${figure(spectrumPlot(eeg.spectrum, Math.min(100, eeg.feed.rateHz / 2)), "Mean spectrum of the channels used, before filtering.")}</div>
<h2>Inputs</h2>${table(["File", "Bytes", "SHA-256"], inputs)}</section>`;
}

import type { Vec3 } from "../../geometry/vector.js";
import type { InverseMethodName } from "../../inverse/index.js";
import { foundLatencies, type Latency } from "../../signal/average.js";
import type { LeftOut } from "../../signal/channels.js";
import type { SetAside } from "../../signal/epochs.js";
import type { Filter } from "../../signal/filter.js";
import type { Noise } from "../../signal/noise.js";
import type { Place } from "../places/atlas.js";
import type { PlaceShare } from "../places/shares.js";
import type { Input, Provenance } from "./provenance.js";

export type Verdict = "localized" | "uncertain" | "multiple" | "artefact" | "none";

export interface Judgement {
  readonly verdict: Verdict;
  /** One sentence for a clinician. */
  readonly reason: string;
}

/** Under any other verdict the peak is only where a map is greatest, and no output may give it as a source. */
export function hasPlace({ verdict }: Pick<Judgement, "verdict">): boolean {
  return verdict === "localized" || verdict === "uncertain";
}

/** Lengths are in mm, times in seconds, and moments in A·m. */
export interface ResultPeak {
  readonly source: number | null;
  readonly position: Vec3;
  readonly orientation: Vec3;
  readonly time: number;
  readonly method: InverseMethodName;
  readonly value: number;
  readonly valueUnit: string;
  readonly moment: number;
  readonly goodnessOfFit: number;
  /** In mm³. */
  readonly confidenceVolume?: number;
  /** In a spike's course: the field's amplitude at this moment, over the noise's. */
  readonly snr?: number;
  /** Both are absent under a verdict that gives no place. */
  readonly side?: Place["side"];
  readonly place?: string;
}

export interface ResultFinding extends Judgement {
  readonly label: string;
  readonly peak: ResultPeak;
  readonly snr?: number;
  readonly noise: { origin: Noise["origin"]; rank: number; shrinkage: number; baselineVariance?: number };
  readonly events?: number;
  /** The marks that were averaged, after alignment. */
  readonly marks?: readonly number[];
  readonly setAside?: readonly SetAside[];
  readonly baseline?: readonly [number, number];
  readonly latencies?: Readonly<Record<Latency, number>>;
  /** The onset could not be told from the noise. It has the half rise's time, and is no finding of its own. */
  readonly onsetLost?: boolean;
  readonly course?: readonly ResultPeak[];
  readonly seizure?: { readonly start: number; readonly end: number; readonly rhythmHz: number };
  readonly uncertainty?: {
    readonly radius: number;
    readonly medianRadius: number;
    /** Absent when the peaks are too scattered for one. */
    readonly ellipsoid?: { readonly axes: readonly Vec3[]; readonly radii: Vec3; readonly volume: number };
    readonly places: readonly PlaceShare[];
    /** The finest name of the peak's place that two thirds of the peaks share. */
    readonly likely?: PlaceShare;
    readonly crossChecks: readonly (ResultPeak & { readonly distance: number })[];
    /** The median distance of the single spikes' peaks. */
    readonly singleSpikes?: number;
  };
}

/** What result.json holds, and all that the report says in words and numbers. Its verdict is the first finding's. */
export interface Result extends Judgement {
  readonly units: "mm";
  readonly space?: "MNI";
  readonly peak: ResultPeak;
  readonly events?: number;
  readonly findings: readonly ResultFinding[];
  readonly warnings: readonly string[];
  readonly recording: {
    readonly file: string;
    readonly format: string;
    readonly rateHz: number;
    readonly seconds: number;
    readonly patient?: string;
  };
  readonly channels: { readonly used: readonly string[]; readonly leftOut: readonly LeftOut[] };
  readonly settings: {
    readonly filter: Filter;
    readonly orientation: "free" | "fixed";
    readonly snr: number;
    readonly electrodeErrorMm: number;
    /** Absent when the skull was not varied. */
    readonly skullFactor?: number;
    readonly align?: boolean;
    readonly latency?: Latency;
  };
  readonly head: {
    readonly template: boolean;
    readonly tissues: Readonly<Record<string, number | object>>;
    readonly vertices: number;
    readonly sources: number;
    readonly electrodes: "measured" | "template";
    readonly forward?: Provenance["forward"];
    readonly whiteMatter?: string;
  };
  readonly version: string;
  readonly inputs: readonly Input[];
}

/** The estimates at a spike's onset, if it was found, its half rise and peak; or the one estimate of any other finding. */
export function milestones({ latencies, course, peak }: ResultFinding): { name: string; peak: ResultPeak }[] {
  if (!latencies) return [{ name: "", peak }];
  return foundLatencies(latencies).map(([name, time]) => ({
    name: name.replace("-", " "),
    peak: course?.find((estimate) => estimate.time === time) ?? peak,
  }));
}

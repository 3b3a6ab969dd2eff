// What the service's calls give back: all that the renderer knows. Lengths are in metres, potentials in volts.
import type { Measure } from "../../core/compare/summary.js";
import type { Problem } from "../../core/errors.js";
import type { Prediction } from "../../core/forward/bem/solve/plan.js";
import type { RunStats } from "../../core/forward/bem/solve/run.js";
import type { Mesh } from "../../core/geometry/mesh.js";
import type { Vec3 } from "../../core/geometry/vector.js";
import type { Region } from "../../core/inverse/uncertainty/region.js";
import type { HeadAxes } from "../../core/localize/places/axes.js";
import type { Result } from "../../core/localize/result/result.js";
import type { Fiber, Tissue } from "../../core/model/head.js";
import type { Landmarks } from "../../core/model/landmarks.js";
import type { Recording } from "../../core/model/recording.js";
import type { Electrode } from "../../core/model/sensor.js";
import type { SourceSpace } from "../../core/model/sources.js";
import type { Volume } from "../../core/model/volume.js";
import type { Latencies } from "../../core/signal/average.js";
import type { LeftOut } from "../../core/signal/channels.js";
import type { NamedPlace } from "../../core/signal/eeg.js";
import type { SetAside } from "../../core/signal/epochs.js";
import type { Filter } from "../../core/signal/filter.js";
import type { Suggestion } from "../../core/signal/suggest.js";
import type { Traces } from "../../core/signal/traces.js";
import type { StudyFile } from "../../core/study/schema/index.js";
import type { Stamps } from "./wire.js";

/** Work that has not been saved. */
export interface Draft {
  readonly id: string;
  readonly path?: string;
  /** That of the study's file, when it was opened or last saved. */
  readonly stamp?: string;
  readonly study: StudyFile;
  /** In milliseconds since 1970. */
  readonly changed: number;
  /** The window that wrote it, and that window's count of its changes. A draft of version 0.1 has neither. */
  readonly writer?: string;
  readonly revision?: number;
}

export interface Folder {
  readonly path: string;
  readonly parent: string;
  readonly entries: readonly { readonly name: string; readonly path: string; readonly isFolder: boolean }[];
}

/** A volume for drawing: one byte of grey in each voxel, or a frame each of red, green and blue. */
export interface Image extends Omit<Volume, "values"> {
  readonly values: Uint8Array;
}

export interface SurfaceView {
  readonly inside: string;
  readonly outside: string;
  readonly mesh: Mesh;
  /** Along which the tissue inside conducts best, if it has a tensor. */
  readonly direction?: Vec3;
}

/** A head that is refused still shows its surfaces, so that its problems can be seen. */
export interface HeadView {
  readonly problems: readonly Problem[];
  readonly surfaces: readonly SurfaceView[];
  readonly tissues: readonly Tissue[];
  readonly layers: readonly { readonly name: string; readonly median: number; readonly least: number }[];
  readonly fibers: readonly Pick<Fiber, "points" | "radii">[];
  readonly axes: HeadAxes;
  readonly landmarks?: Landmarks;
  readonly cortex?: Mesh;
  readonly mri?: Image;
  /** The diffusion tensors' main directions. */
  readonly directions?: Image;
}

export interface ModelView {
  readonly electrodes: readonly Omit<Electrode, "contact">[];
  readonly origin: "measured" | "template";
  readonly axes: HeadAxes;
  readonly sources: SourceSpace;
  /** The recording's EEG channels that have no electrode, and the electrodes that have no channel. */
  readonly unmatched: readonly string[];
  readonly unused: readonly string[];
  /** The sources at which the leadfield may be inexact, and those that lie outside the brain. */
  readonly flagged: Uint32Array;
  readonly strays: Uint32Array;
}

/** A value at each source, and the same at each vertex of the cortex. */
export interface SourceMap {
  readonly values: Float64Array;
  readonly onCortex?: Float32Array;
}

export interface ComparisonView {
  /** How strongly the electrodes see each source, in either model. */
  readonly strengths: readonly [SourceMap, SourceMap];
  /** The study's first finding by either model, if it says what to localise. */
  readonly estimates?: readonly [Frame, Frame];
  /** How many the measures are taken over. */
  readonly electrodes: number;
  readonly measures: readonly { readonly measure: Measure; readonly summary: string; readonly map: SourceMap }[];
}

export interface RecordingView extends Pick<
  Recording,
  "path" | "format" | "channels" | "segments" | "marks" | "evoked"
> {
  readonly montages: readonly string[];
  /** The recorder's clock at the time 0, in seconds since 1970. */
  readonly clock?: number;
  /** The file that has its electrodes' positions, if one has that a study could name. */
  readonly positionsFile?: string;
  /** The frequency of its hum, if it has any. */
  readonly mainsHz?: number;
}

export interface Page {
  readonly start: number;
  readonly seconds: number;
  /** In volts: the samples, or the least and the greatest in each column when there are more. NaN in gaps. */
  readonly traces: readonly {
    readonly label: string;
    readonly channels: readonly string[];
    readonly isEeg: boolean;
    readonly values: Float32Array;
  }[];
}

export interface AverageView {
  readonly electrodes: readonly NamedPlace[];
  readonly leftOut: readonly LeftOut[];
  readonly filter: Filter;
  readonly observations: readonly {
    readonly label: string;
    readonly traces: Traces;
    readonly time: number;
    readonly events?: number;
    readonly latencies?: Latencies;
    /** That of the marks that it is made from, and those of them that are not in it. */
    readonly markLabel?: string;
    readonly setAside?: readonly SetAside[];
    /** A rhythm has one scalp map for its whole window. */
    readonly rhythm?: Float64Array;
  }[];
}

export interface Dipole {
  readonly position: Vec3;
  readonly orientation: Vec3;
}

export interface SourcesView {
  /** What `headfield localize` writes. */
  readonly result: Result;
  readonly average: AverageView;
  readonly findings: readonly { readonly region?: Region; readonly dipole?: Dipole }[];
}

/** The source map at one time, and its peak. */
export interface Frame extends SourceMap {
  readonly time: number;
  readonly position: Vec3;
  readonly place?: string;
  /** The signal over the noise, at a time other than the one localised. */
  readonly snr?: number;
}

/** A study after files were added to it. */
export interface Adoption {
  readonly study: StudyFile;
  readonly step: "head" | "electrodes" | "recording";
  /** What each file was taken for, and what was assumed. */
  readonly said: readonly string[];
}

export interface Results {
  /** `moved` are the recent studies that are no longer there. The drafts are those that no window has open. */
  start: { version: string; study?: string; folder: string; recents: string[]; moved: string[]; drafts: Draft[] };
  list: Folder;
  kind: "file" | "folder" | "missing";
  /** A study that was dropped into a browser is only a copy, and has no place of its own to be saved in. */
  open: { path?: string; stamp?: string; study: StudyFile; draft?: Draft; isOpenElsewhere?: boolean };
  /** The stamp of the file that was written. */
  save: string;
  /** Why it should not be saved over without asking, if there is a reason. */
  standing: "missing" | "changed" | "read-only" | undefined;
  /** The id that it is kept under. */
  keepDraft: string;
  stamps: Stamps;
  /** Those of the outputs that would replace a file. */
  existing: string[];
  relink: StudyFile;
  /** Where the study's own file would be, had it moved with the file that was found, and how that one stands. */
  relocate: { path: string; stamp: string } | undefined;
  leadfieldFiles: string[];
  /** The address of the page. */
  preview: string;
  demo: StudyFile;
  adopt: Adoption | { open: string };
  repair: Adoption;
  head: HeadView;
  model: ModelView;
  predict: Prediction;
  leadfield: RunStats;
  /** The nearest source, and its potentials. */
  dipole: { source: number; position: Vec3; potentials: Float64Array };
  sensitivity: SourceMap;
  compare: ComparisonView;
  recording: RecordingView;
  page: Page;
  average: AverageView;
  suggest: (Suggestion & { label: string })[];
  sources: SourcesView;
  frame: Frame;
  report: string;
}

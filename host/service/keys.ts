// What each stage depends on. The workers reuse a value, and the window calls it up to date, while its key is the same.
import type { Analysis } from "../../core/localize/analysis.js";
import type { StudyFile } from "../../core/study/schema/index.js";

export function headKey({ head, units, frame, mri, cortex, labels, landmarks, space }: StudyFile): unknown {
  return [head, units, frame, mri, cortex, labels, landmarks, space];
}

function channelsKey({ recording, condition, rename }: Analysis = {}): unknown {
  return [recording, condition, rename];
}

/** A large file's triggers are read only when an event is asked for. */
export function recordingKey(analysis: Analysis = {}): unknown {
  return [channelsKey(analysis), analysis.events?.[0], typeof analysis.marks === "string" && analysis.marks];
}

export function modelKey(study: StudyFile): unknown {
  return [headKey(study), study.electrodes, study.sources, channelsKey(study.analysis)];
}

export function leadfieldKey(study: StudyFile): unknown {
  return [modelKey(study), study.forward];
}

/** Whether it says what to localise. */
export function hasTarget({ recording, time, events, seizure }: Analysis = {}): boolean {
  return recording !== undefined && (time ?? events ?? seizure) !== undefined;
}

export function averageKey(analysis: Analysis = {}): unknown {
  return {
    ...analysis,
    rejected: undefined,
    method: undefined,
    orientation: undefined,
    snr: undefined,
    uncertainty: undefined,
    skullFactor: undefined,
    electrodeErrorMm: undefined,
  };
}

export function sourcesKey(study: StudyFile): unknown {
  return [leadfieldKey(study), { ...study.analysis, rejected: undefined }];
}

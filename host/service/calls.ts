// Every call that the service answers, with the schema of its argument. What each gives back is in views.ts.
import { isAbsolute } from "node:path";
import * as z from "zod";
import { LEADFIELD_FORMATS } from "../../core/formats/leadfields/index.js";
import { MAX_ELECTRODES } from "../../core/head/limits.js";
import { analysisSchema } from "../../core/localize/analysis.js";
import { DISPLAY_MONTAGES } from "../../core/signal/montages.js";
import { studySchema } from "../../core/study/schema/index.js";
import type { Results } from "./views.js";

const path = z.string().max(4096).refine(isAbsolute, "Give the whole path");
const point = z.tuple([z.number(), z.number(), z.number()]);
const index = z.int().min(0);
const hertz = z.number().min(0.05).optional();
/** While a study is open its paths are absolute, so it needs no file of its own. */
const study = studySchema;
const draftId = z.uuid();
/** A window's name for itself, which is new for each study that it opens, and the revisions of a draft that it has seen. */
const writing = { writer: z.uuid().optional(), seen: z.record(z.string(), z.int()).optional() };
const electrodes = z.array(z.object({ name: z.string(), position: point })).max(MAX_ELECTRODES);

/** Answered by the service itself, in a moment. */
export const DESK_CALLS = {
  start: z.strictObject({}),
  list: z.strictObject({ folder: path }),
  kind: z.strictObject({ path }),
  open: z.strictObject({ path, movedFrom: path.optional() }),
  standing: z.strictObject({ path, stamp: z.string().optional() }),
  /** With a stamp, it replaces only the file that has it. */
  save: z.strictObject({ path, study, stamp: z.string().optional() }),
  keepDraft: z.strictObject({ id: draftId, path: path.optional(), stamp: z.string().optional(), study, ...writing }),
  dropDraft: z.strictObject({ id: draftId, ...writing }),
  leaveDraft: z.strictObject({}),
  stamps: z.strictObject({ paths: z.array(path) }),
  relink: z.strictObject({ study, from: z.string(), to: path }),
  remember: z.strictObject({ path, movedFrom: path }),
  relocate: z.strictObject({ path, from: z.string(), to: path }),
  existing: z.strictObject({ outputs: z.array(path), inputs: z.array(z.string()) }),
  preview: z.strictObject({ html: z.string() }),
  savePicture: z.strictObject({ study, path, png: z.base64() }),
};

/** Answered by a worker. Each depends on its argument alone, so a worker that is lost takes nothing with it. */
export const WORKER_CALLS = {
  demo: z.strictObject({}),
  adopt: z.strictObject({
    study: study.optional(),
    paths: z.array(path).min(1),
    /** What the files were asked for as. */
    as: z.enum(["head", "sources", "electrodes", "whiteMatter", "marks"]).optional(),
    series: z.int().optional(),
  }),
  repair: z.strictObject({ study }),
  head: z.strictObject({ study }),
  model: z.strictObject({ study }),
  predict: z.strictObject({ study }),
  leadfield: z.strictObject({ study }),
  dipole: z.strictObject({ study, position: point, moment: point }),
  sensitivity: z.strictObject({ study, electrode: index }),
  leadfieldFiles: z.strictObject({ study, path, format: z.enum(LEADFIELD_FORMATS) }),
  exportLeadfield: z.strictObject({ study, path, format: z.enum(LEADFIELD_FORMATS) }),
  compare: z.strictObject({ study, other: study }),
  recording: z.strictObject({ analysis: analysisSchema }),
  page: z.strictObject({
    analysis: analysisSchema,
    start: z.number(),
    seconds: z.number().positive().max(120),
    columns: z.int().min(16).max(8192),
    montage: z.enum(DISPLAY_MONTAGES),
    filter: z.strictObject({ lowHz: hertz, highHz: hertz, notchHz: hertz }),
    bad: z.array(z.string()),
  }),
  average: z.strictObject({ analysis: analysisSchema, electrodes }),
  suggest: z.strictObject({ analysis: analysisSchema, electrodes }),
  sources: z.strictObject({ study }),
  frame: z.strictObject({ study, finding: index, time: z.number() }),
  report: z.strictObject({ study, namePatient: z.boolean() }),
  saveFindings: z.strictObject({ study, namePatient: z.boolean(), path, what: z.enum(["report", "result", "map"]) }),
};

export type DeskCall = keyof typeof DESK_CALLS;
export type WorkerCall = keyof typeof WORKER_CALLS;
export type Call = DeskCall | WorkerCall;
export type Argument<Name extends Call> = z.infer<(typeof DESK_CALLS & typeof WORKER_CALLS)[Name]>;
export type Answer<Name extends Call> = Name extends keyof Results ? Results[Name] : undefined;
export type Handlers<Names extends Call, Context = void> = {
  [Name in Names]: (argument: Argument<Name>, context: Context) => Promise<Answer<Name>>;
};

/** Each lane is one process that takes its calls in turn. Neither paging nor opening a file waits for a solver. */
export function laneOf(name: WorkerCall): string {
  const lanes: Partial<Record<WorkerCall, string>> = {
    recording: "viewer",
    page: "viewer",
    average: "signal",
    suggest: "search",
    demo: "files",
    adopt: "files",
    repair: "files",
  };
  return lanes[name] ?? "model";
}

// The descriptions go to the published JSON Schema, from which editors show them.
import * as z from "zod";
import { analysisSchema } from "../../localize/analysis.js";
import { displaySchema } from "./display.js";
import { electrodesSchema, landmarksSchema } from "./electrodes.js";
import { forwardSchema } from "./forward.js";
import { headSchema } from "./head.js";
import { length, path, tissueList, units } from "./parts.js";

export const STUDY_VERSION = 1;

const paths = z.union([path, z.array(path).min(1, "List at least one file")]);

const sources = z.union([
  paths,
  z.strictObject({ file: paths, units: units.optional() }),
  z.strictObject({
    grid: length,
    tissues: tissueList.optional(),
    margin: z.number().min(0, "Give a length of at least 0").optional(),
  }),
]);

const labels = z.union([path, z.strictObject({ file: path, names: z.record(z.string(), z.string()).optional() })]);

export const studySchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(STUDY_VERSION),
  units: units.optional().describe("Of lengths here, and in files that state none. The built-in head needs none."),
  frame: z.enum(["surface", "scanner"]).optional().describe("The RAS frame that FreeSurfer's meshes are used in."),
  head: z.union([z.literal("template"), headSchema]).describe('The tissues, or "template" for the built-in head.'),
  electrodes: electrodesSchema.optional().describe("A file of positions, or a standard montage."),
  sources: sources.optional().describe("Tables or meshes of positions, or a grid's spacing."),
  landmarks: landmarksSchema.optional().describe('The nasion and the ear points, a file of them, or "mni".'),
  mri: path.optional().describe("An image to draw results on, in the head's frame."),
  cortex: paths.optional().describe("Folded surfaces to draw results on."),
  labels: labels.optional().describe("A label volume that names places."),
  space: z.literal("MNI").optional().describe("Says that the head's frame is MNI space."),
  forward: forwardSchema.optional().describe("How the head is solved."),
  analysis: analysisSchema.optional().describe("What is localised, and how."),
  display: displaySchema.optional().describe("How the app shows the study. It changes no result."),
});

/** A study as its file has it. */
export type StudyFile = z.infer<typeof studySchema>;

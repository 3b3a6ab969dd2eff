import { z } from "zod";
import { analysisSchema } from "../analysis.js";
import { electrodesSchema, landmarksSchema } from "./electrodes.js";
import { methodSchema } from "./method.js";
import { diffusionSchema, fibersSchema } from "./white-matter.js";

export const STUDY_VERSION = 1;

const path = z.string().min(1, "Give the path of a file");
const paths = z.union([path, z.array(path).min(1, "List at least one file")]);
const units = z.enum(["mm", "cm", "m"]);
const tissue = z.string().min(1, "Give the name of a tissue");
const tissueList = z.array(tissue).min(1, "List at least one tissue");
const length = z.number().positive("Give a length above 0, in the study's units");
const triple = z.tuple([z.number(), z.number(), z.number()]);

const conductivity = z.union([
  z.number(),
  z.strictObject({ tensor: z.tuple([triple, triple, triple]) }),
  z.strictObject({ radial: z.number(), tangential: z.number() }),
]);

const lesion = z
  .strictObject({
    file: path.optional(),
    units: units.optional(),
    center: triple.optional(),
    diameter: length.optional(),
    filling: tissue,
    replaces: tissueList.optional(),
  })
  .refine(
    ({ file, center, diameter }) => (file ? !center && !diameter : center && diameter),
    'Give either a "file", or a "center" and a "diameter"',
  );

const head = z
  .strictObject({
    tissues: z.record(tissue, conductivity).optional(),
    surfaces: z
      .array(z.strictObject({ file: path, inside: tissue, outside: tissue, units: units.optional() }))
      .min(1, "List at least the scalp")
      .optional(),
    /** OpenMEEG's description of a head. By default `cond` is the file of the same name. */
    geom: path.optional(),
    cond: path.optional(),
    tetrahedra: z
      .strictObject({
        file: path,
        /** The tissue of each physical tag. By default the file's own name for it, or else its number. */
        tags: z.record(z.string(), tissue).optional(),
        tolerance: z.number().min(0, "Give a share of at least 0, such as 0.1").optional(),
      })
      .optional(),
    /** The built-in head, to be changed by the other keys. */
    template: z.literal(true).optional(),
    /** The farthest that a vertex may be moved to part surfaces that cross. */
    separate: length.optional(),
    smooth: z.boolean().optional(),
    openings: z
      .array(
        z.strictObject({
          center: triple,
          diameter: length,
          filling: tissue.optional(),
          replaces: tissueList.optional(),
        }),
      )
      .optional(),
    lesions: z.array(lesion).optional(),
    fibers: fibersSchema.optional(),
    diffusion: diffusionSchema.optional(),
  })
  .refine(
    ({ surfaces, geom, tetrahedra, template }) => [surfaces, geom, tetrahedra, template].filter(Boolean).length === 1,
    'Give exactly one of "surfaces", "geom", "tetrahedra" and "template"',
  )
  .refine(({ geom, cond }) => geom || !cond, '"cond" goes only with "geom"');

const sources = z.union([
  paths,
  z.strictObject({ file: paths, units: units.optional() }),
  z.strictObject({
    grid: length,
    tissues: tissueList.optional(),
    margin: z.number().min(0, "Give a length of at least 0").optional(),
  }),
]);

export const studySchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(STUDY_VERSION),
  /** Only a study of the built-in head may leave it out, and is then in millimetres. */
  units: units.optional(),
  /** Whether FreeSurfer's meshes stay in surface RAS, or are shifted by their c_ras to scanner RAS. */
  frame: z.enum(["surface", "scanner"]).optional(),
  head: z.union([z.literal("template"), head]),
  electrodes: electrodesSchema.optional(),
  sources: sources.optional(),
  landmarks: landmarksSchema.optional(),
  /** To draw on and to name places by. All are in the frame of the head. */
  mri: path.optional(),
  cortex: paths.optional(),
  labels: z
    .union([path, z.strictObject({ file: path, names: z.record(z.string(), z.string()).optional() })])
    .optional(),
  space: z.literal("MNI").optional(),
  forward: methodSchema.optional(),
  analysis: analysisSchema.optional(),
});

/** A study as its file has it. */
export type StudyFile = z.infer<typeof studySchema>;
export type HeadSpec = z.infer<typeof head>;
export type ConductivitySpec = z.infer<typeof conductivity>;

import * as z from "zod";
import { length, path, tissue } from "./parts.js";

/** From the file's world frame to the head's: a file, or the rows of a 4 × 4 matrix in the study's units. */
const transform = z.union([path, z.array(z.array(z.number()))]);
/** The most unknowns that the white matter may add. */
const budget = z.int().min(200, "Give at least 200 unknowns").max(500_000, "Give at most 500000 unknowns");

export const fibersSchema = z.strictObject({
  file: path,
  radius: length,
  conductivity: z.number().positive("Give a conductivity above 0, in S/m"),
  budget: budget.optional(),
  transform: transform.optional(),
  /** The image that the tracts were traced in, for a TRK file that does not say where its voxels lie. */
  reference: path.optional(),
});

export const diffusionSchema = z
  .strictObject({
    file: path,
    order: z.enum(["fsl", "mrtrix", "nifti"]).optional(),
    /** For raw images. By default the files of the same name. */
    bval: path.optional(),
    bvec: path.optional(),
    transform: transform.optional(),
    tissue: tissue.optional(),
    model: z.enum(["fibers", "regions"]).optional(),
    mapping: z.enum(["normalized", "direct", "fixed"]).optional(),
    /** Conductivity along over across: that of the fixed mapping, and the most that the others allow. */
    ratio: z.number().min(1, "Give a ratio of at least 1").max(1000, "Give a ratio of at most 1000").optional(),
    /** Of the direct mapping, in S·s/mm³. */
    scale: z.number().positive("Give a factor above 0, such as 0.844").optional(),
    /** The least fractional anisotropy of white matter. */
    threshold: z.number().gt(0, "Give an anisotropy above 0").lt(1, "Give an anisotropy below 1").optional(),
    /** Streamlines in the image's world frame, for the wires to follow. */
    tracts: path.optional(),
    budget: budget.optional(),
  })
  .refine(
    ({ scale, mapping }) => scale === undefined || mapping === "direct",
    '"scale" goes only with "mapping": "direct"',
  )
  .refine(
    ({ tracts, model }) => tracts === undefined || model === "fibers",
    '"tracts" goes only with "model": "fibers"',
  );

export type FibersSpec = z.infer<typeof fibersSchema>;
export type DiffusionSpec = z.infer<typeof diffusionSchema>;

export const DIFFUSION_DEFAULTS = {
  tissue: "white",
  model: "regions",
  mapping: "normalized",
  ratio: 10,
  /** Tuch et al., PNAS 98:11697, 2001. */
  scale: 0.844,
  threshold: 0.2,
  budget: 10_000,
} as const satisfies Partial<DiffusionSpec>;

/** How a study models its white matter, in a line for a report or for provenance. */
export function describeWhiteMatter({
  fibers,
  diffusion,
}: {
  fibers?: FibersSpec;
  diffusion?: DiffusionSpec;
}): string | undefined {
  const parts = fibers ? [`tracts as wires of ${fibers.conductivity} S/m`] : [];
  if (diffusion) {
    const { model, mapping, ratio, scale } = { ...DIFFUSION_DEFAULTS, ...diffusion };
    const name = {
      normalized: "the volume-normalised mapping",
      direct: `direct scaling at ${scale} S·s/mm³`,
      fixed: `a fixed ratio of ${ratio}:1`,
    }[mapping];
    parts.unshift(`diffusion tensors as ${model === "fibers" ? "wires" : "regions"}, with conductivity by ${name}`);
  }
  return parts.join("; ") || undefined;
}

import * as z from "zod";
import { length, path, tissue, tissueList, triple, units } from "./parts.js";
import { diffusionSchema, fibersSchema } from "./white-matter.js";

const conductivity = z.union([
  z.number(),
  z.strictObject({ tensor: z.tuple([triple, triple, triple]) }),
  z.strictObject({ radial: z.number(), tangential: z.number() }),
]);

const surface = z.strictObject({ file: path, inside: tissue, outside: tissue, units: units.optional() });

const tetrahedra = z.strictObject({
  file: path,
  tags: z.record(z.string(), tissue).optional().describe("Each tag's tissue. By default its name, or its number."),
  tolerance: z.number().min(0, "Give a share of at least 0, such as 0.1").optional(),
});

const opening = z.strictObject({
  center: triple,
  diameter: length,
  filling: tissue.optional(),
  replaces: tissueList.optional(),
});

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

export const headSchema = z
  .strictObject({
    tissues: z.record(tissue, conductivity).optional().describe("Each tissue's conductivity, in S/m."),
    surfaces: z.array(surface).min(1, "List at least the scalp").optional().describe("Meshes, in any order."),
    geom: path.optional().describe("OpenMEEG's description of a head."),
    cond: path.optional().describe('The conductivities for "geom". By default the file of the same name.'),
    tetrahedra: tetrahedra.optional().describe("A Gmsh mesh."),
    template: z.literal(true).optional().describe("The built-in head, to be changed by the other keys."),
    separate: length.optional().describe("The farthest that a vertex may be moved to part surfaces that cross."),
    smooth: z.boolean().optional().describe("Whether the vertices are samples of smooth surfaces."),
    openings: z.array(opening).optional().describe("Round holes in the skull."),
    lesions: z.array(lesion).optional().describe("Lesions and cavities."),
    fibers: fibersSchema.optional().describe("Tracts, as conducting wires."),
    diffusion: diffusionSchema.optional().describe("White matter's anisotropy, from a diffusion image."),
    doubts: z.array(z.string()).optional().describe("Why the head may be wrong. Every result repeats them."),
  })
  .refine(
    (head) => [head.surfaces, head.geom, head.tetrahedra, head.template].filter(Boolean).length === 1,
    'Give exactly one of "surfaces", "geom", "tetrahedra" and "template"',
  )
  .refine(({ geom, cond }) => geom || !cond, '"cond" goes only with "geom"');

export type HeadSpec = z.infer<typeof headSchema>;
export type ConductivitySpec = z.infer<typeof conductivity>;

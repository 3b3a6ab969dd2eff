import * as z from "zod";
import { MONTAGES } from "../../model/names/sites.js";

const text = z.string().min(1);

const optionsSchema = z.strictObject({
  file: text.optional(),
  montage: z.union([z.enum(MONTAGES), z.array(text)]).optional(),
  units: z.enum(["mm", "cm", "m"]).optional(),
  transform: z.union([text, z.array(z.array(z.number()))]).optional(),
  align: z.enum(["rigid", "scaled"]).optional(),
  origin: z.enum(["measured", "template"]).optional(),
  implanted: z.union([z.boolean(), z.array(text)]).optional(),
});

export const electrodesSchema = z.union([text, optionsSchema]);

export type ElectrodesSpec = z.infer<typeof electrodesSchema>;
export type ElectrodeOptions = z.infer<typeof optionsSchema>;

const point = z.tuple([z.number(), z.number(), z.number()]);

/** "mni", a file of fiducials, or the points themselves. */
export const landmarksSchema = z.union([
  z.string().min(1),
  z.strictObject({ nasion: point, lpa: point, rpa: point, inion: point.optional() }),
]);

export type LandmarksSpec = z.infer<typeof landmarksSchema>;

import * as z from "zod";
import { DISPLAY_MONTAGES } from "../../signal/montages.js";

/** In Hz. 0 is no filter. */
const edge = z
  .number()
  .min(0)
  .refine((hertz) => hertz === 0 || hertz >= 0.05, "Give 0, or at least 0.05 Hz");

/** How the app shows a study: its `display` key. None of this changes a result. */
export const displaySchema = z.strictObject({
  montage: z.enum(DISPLAY_MONTAGES).optional(),
  lowCut: edge.optional(),
  highCut: edge.optional(),
  /** By default, the mains frequency that is found in the recording. */
  notch: edge.optional(),
  /** In µV/mm. By default it is fitted to the first page. */
  sensitivity: z.number().positive().optional(),
  /** In seconds. */
  page: z.number().min(0.1).max(120).optional(),
  /** How many are in view at once. */
  traces: z.int().min(1).optional(),
  negativeUp: z.boolean().optional(),
  /** Of a source map, as a share of the top of its colour scale. */
  threshold: z.number().min(0).max(1).optional(),
});

export type Display = z.infer<typeof displaySchema>;

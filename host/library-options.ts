// A caller in plain JavaScript has no compiler, and a misspelt option must not be passed over in silence.
import * as z from "zod";
import { LEADFIELD_FORMATS } from "../core/formats/leadfields/context.js";
import { forwardSchema } from "../core/study/schema/forward.js";

export const pathSchema = z.string().min(1, "Give the path of a file");

const callback = z.custom((value) => typeof value === "function", "Give a function");

const common = forwardSchema.extend({
  threads: z.int().optional(),
  cache: z.boolean().optional(),
  signal: z.custom((value) => value instanceof AbortSignal, "Give an AbortSignal").optional(),
  onProgress: callback.optional(),
  onNote: callback.optional(),
});

export const leadfieldOptionsSchema = common.extend({
  out: pathSchema.optional(),
  format: z.enum(LEADFIELD_FORMATS).optional(),
  stats: pathSchema.optional(),
});

export const localizeOptionsSchema = common.extend({
  study: pathSchema.optional(),
  electrodes: pathSchema.optional(),
  out: pathSchema.optional(),
  report: pathSchema.optional(),
});

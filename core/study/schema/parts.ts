// The kinds of value that several keys share.
import * as z from "zod";

/** In "meshes\new.off", JSON reads \n as a line's end. */
export const path = z
  .string()
  .min(1, "Give the path of a file")
  .refine((text) => !/[\b\f\n\r\t]/.test(text), "Write / in paths, on Windows too");
export const units = z.enum(["mm", "cm", "m"]);
export const length = z.number().positive("Give a length above 0, in the study's units");
export const triple = z.tuple([z.number(), z.number(), z.number()]);
export const tissue = z.string().min(1, "Give the name of a tissue");
export const tissueList = z.array(tissue).min(1, "List at least one tissue");

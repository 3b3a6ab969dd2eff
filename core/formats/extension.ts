import { baseName } from "./files.js";

/** In lower case, without the dot, and looking through ".gz": "gii" for "pial.GII.gz". */
export function extensionOf(path: string): string {
  return /\.([^.]*)$/.exec(baseName(path).toLowerCase().replace(/\.gz$/, ""))?.[1] ?? "";
}

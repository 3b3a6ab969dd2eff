import { baseName } from "../../formats/files.js";

const WITHHELD = "[patient]";
/** What anonymisers and recorders put in the patient field. */
const PLACEHOLDER = /^(x+|anonym\w*|unknown|none|patient|subject|sub|name|male|female|test|eeg)$/i;
const anyOf = (texts: readonly string[]): string => texts.map(RegExp.escape).join("|") || "(?!)";

/**
 * Files, folders and marks are often named after the patient. `name` hides the words of the header's patient field in
 * a label; `file` does so too, and drops the folder; `message` does both in a sentence.
 */
export function discretion(
  patient: string | undefined,
  paths: readonly string[],
): Record<"name" | "file" | "message", (text: string) => string> {
  const words = (patient?.match(/\d[\p{L}\d./-]{4,}\d|[\p{L}\p{M}\d]{3,}/gu) ?? []).filter(
    (word) => !PLACEHOLDER.test(word),
  );
  const any = anyOf(words);
  const name = (text: string): string => text.replace(new RegExp(any, "giu"), WITHHELD);
  const file = (path: string): string => name(baseName(path));
  const longestFirst = [...paths].sort((a, b) => b.length - a.length);
  const pathOrWord = new RegExp(`(${anyOf(longestFirst)})|(?<!\\p{L})(?:${any})(?!\\p{L})`, "giu");
  return {
    name,
    file,
    message: (text) => text.replace(pathOrWord, (_, path?: string) => (path ? file(path) : WITHHELD)),
  };
}

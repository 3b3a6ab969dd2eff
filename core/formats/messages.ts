import { InputError } from "../errors.js";

/** For a file that breaks the rules of its own format. */
export function damaged(file: string, cause: string): InputError {
  return new InputError({ file, cause, remedy: "Copy or export the file again; it may be damaged or cut short." });
}

/** A file's own words, quoted, short and free of control characters, for a message. */
export function excerpt(text: string): string {
  return `"${text.slice(0, 40).replace(/\p{C}/gu, " ")}${text.length > 40 ? "…" : ""}"`;
}

/** A short list for a message. */
export function listOf(names: readonly string[]): string {
  const shown = names.slice(0, 8).map(excerpt).join(", ");
  return names.length > 8 ? `${shown} and ${names.length - 8} more` : shown;
}

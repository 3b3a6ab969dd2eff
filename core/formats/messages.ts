import { InputError } from "../errors.js";

/** For a file that breaks the rules of its own format. */
export function damaged(file: string, cause: string): InputError {
  return new InputError({ file, cause, remedy: "Copy or export the file again; it may be damaged or cut short." });
}

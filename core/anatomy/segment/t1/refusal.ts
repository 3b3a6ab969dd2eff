import { InputError } from "../../../errors.js";

export function notAHeadT1(file: string, finding: string): InputError {
  return new InputError({
    file,
    cause: `This does not look like a T1-weighted MRI of a whole head: ${finding}.`,
    remedy: "Give the T1 as it came from the scanner, with its skull and scalp, or a volume of tissue labels.",
  });
}

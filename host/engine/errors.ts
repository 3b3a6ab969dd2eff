// An error loses its class between threads. These carry over the ones that callers tell apart.
import { InputError, type Problem } from "../../core/errors.js";

export type PackedError = { problem: Problem } | { name: string; message: string; stack?: string };

export function packError(error: unknown): PackedError {
  if (error instanceof InputError) return { problem: error.problem };
  const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
  return { name, message, stack };
}

export function unpackError(packed: PackedError): Error {
  return "problem" in packed ? new InputError(packed.problem) : Object.assign(new Error(), packed);
}

export const SIGNATURE_BYTES = 132;

export function isDicom(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(SIGNATURE_BYTES - 4, SIGNATURE_BYTES)) === "DICM";
}

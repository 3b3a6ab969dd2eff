export const PREAMBLE_BYTES = 128;
const MARK = "DICM";
export const SIGNATURE_BYTES = PREAMBLE_BYTES + MARK.length;

export const SYNTAX = {
  implicit: "1.2.840.10008.1.2",
  explicit: "1.2.840.10008.1.2.1",
  deflated: "1.2.840.10008.1.2.1.99",
  bigEndian: "1.2.840.10008.1.2.2",
};

export const META_GROUP = 2;
const IDENTIFYING_GROUP = 8;

/**
 * Where a DICOM file's elements begin. Old scanners and network dumps leave out the preamble, or the whole header:
 * then the transfer syntax is told from the first element, which is a short one of the lowest group.
 */
export function dicomStart(bytes: Uint8Array): { at: number; syntax?: string } | undefined {
  const letters = (at: number, count: number): string => String.fromCharCode(...bytes.subarray(at, at + count));
  const mark = [PREAMBLE_BYTES, 0].find((at) => letters(at, MARK.length) === MARK);
  if (mark !== undefined) return { at: mark + MARK.length };
  const [a, b, c, d] = bytes;
  const isExplicit = /^(UL|OB|CS|UI|DA|LO|SH)$/.test(letters(4, 2));
  if (isExplicit && a === 0 && b === IDENTIFYING_GROUP && c === 0) return { at: 0, syntax: SYNTAX.bigEndian };
  if (b !== 0 || c > 0x20 || d !== 0) return undefined;
  if (isExplicit && a === META_GROUP) return { at: 0 };
  const isImplicit = letters(5, 3) === "\0\0\0";
  if (a !== IDENTIFYING_GROUP || !(isExplicit || isImplicit)) return undefined;
  return { at: 0, syntax: isExplicit ? SYNTAX.explicit : SYNTAX.implicit };
}

export function isDicom(bytes: Uint8Array): boolean {
  return dicomStart(bytes) !== undefined;
}

/** The numbers of MATLAB's level 5 MAT format, as far as we use them by name. */
export const MAT_HEADER_BYTES = 128;

export const ELEMENT = {
  int8: 1,
  uint8: 2,
  int32: 5,
  uint32: 6,
  double: 9,
  matrix: 14,
  compressed: 15,
  utf8: 16,
  utf16: 17,
} as const;

/** The numeric classes run from `double` to `uint64`. */
export const CLASS = { cell: 1, struct: 2, text: 4, double: 6, uint8: 9, uint64: 15, opaque: 17 } as const;

export const FLAG = { logical: 0x200, complex: 0x800 } as const;

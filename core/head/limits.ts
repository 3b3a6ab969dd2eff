/** The most that a study may hold. What a computer can solve is less, and is predicted from its memory. */
export const MAX_TRIANGLES = 2_000_000;
export const MAX_SOURCES = 2_000_000;
export const MAX_ELECTRODES = 20_000;

/** A head's longest side, in metres: outside the first range it gets a warning, and outside the second a refusal. */
export const USUAL_HEAD_SIZE = [0.06, 0.45] as const;
export const POSSIBLE_HEAD_SIZE = [0.001, 20] as const;

/** Points closer than this share of the head's size (2 µm in an adult) are one point. Files round their numbers. */
export const SAME_POINT = 1e-5;

/** No repair moves a surface by more than this share of the head's size: 10 mm in an adult. */
export const LARGEST_REPAIR = 0.05;

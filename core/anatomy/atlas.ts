/** The built-in head's name for the part of the brain that a cortex leaves out. */
export const HINDBRAIN = "cerebellum or brainstem";

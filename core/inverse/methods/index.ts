export const METHODS = ["sloreta", "eloreta", "mne", "dipole"] as const;
export type InverseMethodName = (typeof METHODS)[number];

export const METHOD_NAMES: Readonly<Record<InverseMethodName, string>> = {
  sloreta: "sLORETA",
  eloreta: "eLORETA",
  mne: "minimum norm",
  dipole: "fitted dipole",
};

/** What a map's values are. */
export const MAP_UNITS = {
  sloreta: "standardised score",
  eloreta: "A·m",
  mne: "A·m",
  dipole: "goodness of fit",
} as const satisfies Record<InverseMethodName, string>;

/** The signal-to-noise ratio that sets the regularisation. */
export const DEFAULT_SNR = 3;

import type { Parcellation } from "./atlas.js";

/** The Desikan–Killiany parcels, numbered from 1000 on the left and 2000 on the right, in FreeSurfer's lobes. */
const PARCELS = {
  "frontal lobe": [3, 12, 14, 17, 18, 19, 20, 24, 27, 28, 32],
  "temporal lobe": [1, 6, 7, 9, 15, 16, 30, 33, 34],
  "parietal lobe": [8, 22, 25, 29, 31],
  "occipital lobe": [5, 11, 13, 21],
  "cingulate cortex": [2, 10, 23, 26],
  insula: [35],
};
/** Left and right numbers in FreeSurfer's aseg. */
const STRUCTURES = {
  "cerebral cortex": [3, 42],
  cerebellum: [8, 47],
  thalamus: [10, 49],
  caudate: [11, 50],
  putamen: [12, 51],
  hippocampus: [17, 53],
  amygdala: [18, 54],
};

/** For a label volume that comes without names. White matter is left out, so that the nearest grey matter is named. */
export const FREESURFER_NAMES: Parcellation["names"] = Object.fromEntries([
  ["16", "brain stem"],
  ...["left", "right"].flatMap((side, s) => [
    ...Object.entries(STRUCTURES).map(([name, numbers]) => [numbers[s], `${side} ${name}`]),
    ...Object.entries(PARCELS).flatMap(([name, numbers]) =>
      numbers.map((n) => [1000 * (s + 1) + n, `${side} ${name}`]),
    ),
  ]),
]);

// The conductivities that the app offers, in S/m. Runs in the browser too.
import { roleOfName } from "../../core/head/roles.js";

/** With where they come from. The first is the default. */
export const PRESETS = [
  {
    name: "Default, skull 1/30",
    source: "headfield's own choice, between the measured ratios and the classical one.",
    values: { brain: 0.33, csf: 1.79, skull: 0.011, scalp: 0.33 },
  },
  {
    name: "Meta-analysis",
    source: "McCann, Pisano and Beltrachini, Brain Topography 32:825, 2019. The brain has grey matter's value.",
    values: { brain: 0.47, csf: 1.71, skull: 0.02, scalp: 0.41 },
  },
  {
    name: "In vivo, skull 1/15",
    source: "“The conductivity of the human skull”, IEEE Transactions on Biomedical Engineering 47:1487, 2000.",
    values: { brain: 0.225, csf: 1.79, skull: 0.015, scalp: 0.225 },
  },
  {
    name: "MNE, skull 1/50",
    source: "The values in the head model of MNE-Python's sample subject.",
    values: { brain: 0.3, csf: 1.79, skull: 0.006, scalp: 0.3 },
  },
  {
    name: "Classical, skull 1/80",
    source: "The ratio in Brainstorm's epilepsy tutorial. Measurements in living heads find a more conductive skull.",
    values: { brain: 0.33, csf: 1.79, skull: 0.004125, scalp: 0.33 },
  },
] as const;

/** Stands for a tissue that the user has yet to name. A head that has it is refused. */
export const UNNAMED = "?";

/** To start from. A tissue whose name says nothing gets the brain's. */
export function usualConductivity(tissue: string): number {
  return PRESETS[0].values[roleOfName(tissue) ?? "brain"];
}

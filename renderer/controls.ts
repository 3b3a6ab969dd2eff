// The window's button for each setting that a remedy can name.
import type { Action, Setting } from "../core/advice.js";
import type { Screen } from "./stores/view.js";

export interface Control {
  readonly label: string;
  /** Where its field is, which is marked with `data-setting`. Without a screen, the button does the work itself. */
  readonly screen?: Screen;
  /** The field's mark, if several settings share one. */
  readonly field?: Setting;
  /** What the button is called that sets a value which is advised. */
  labelFor?(value: string): string;
}

/** "study" and "command" have no control, and are worded as what they are. "none" needs none. */
type Entry = Control | "study" | "command" | "none";

const on = (screen: Screen, label: string, labelFor?: Control["labelFor"]): Control => ({ label, screen, labelFor });
const TARGET: Control = { label: "Choose what to localise", screen: "recording", field: "analysis.events" };
const CHANNELS: Control = { label: "Choose the channels", screen: "recording", field: "analysis.badChannels" };
const SURFACES: Control = { label: "Show the surfaces", screen: "head", field: "head.surfaces" };
const DOUBTFUL: Control = { label: "Show these sources" };
const POSITIONS: Control = { label: "Open other positions…" };
const TRANSFORM: Control = { label: "Open a transform…" };

const CONTROLS: Readonly<Record<Setting, Entry>> = {
  "analysis.recording": { label: "Open a recording…" },
  "analysis.condition": { label: "Leave out the condition" },
  "analysis.time": TARGET,
  "analysis.events": TARGET,
  "analysis.seizure": TARGET,
  "analysis.marks": { label: "Open a table of marks…" },
  "analysis.band": on("sources", "Set the filter"),
  "analysis.baseline": on("sources", "Set a baseline"),
  "analysis.orientation": on("sources", "Choose the orientation", (value) => `Use ${value} orientations`),
  "analysis.badChannels": CHANNELS,
  "analysis.goodChannels": CHANNELS,
  "analysis.rename": on("electrodes", "Rename channels"),
  electrodes: POSITIONS,
  "electrodes.file": POSITIONS,
  "electrodes.units": on("electrodes", "Choose their unit", (value) => `Read them in ${value}`),
  "electrodes.align": on("electrodes", "Choose the fit", (value) =>
    value === "scaled" ? "Turn, shift and scale them" : "Turn and shift them",
  ),
  "electrodes.transform": TRANSFORM,
  "electrodes.implanted": on("electrodes", "Name the implanted ones"),
  landmarks: on("electrodes", "Pick the landmarks", () => "Use those of MNI space"),
  units: on("head", "Choose the unit"),
  frame: on("head", "Choose the meshes' frame", (value) =>
    value === "scanner" ? "Shift them to the MRI" : "Leave them as they are",
  ),
  mri: { label: "Open another image…" },
  cortex: { label: "Open a cortex…" },
  sources: { label: "Open other sources…" },
  "sources.grid": on("head", "Set the grid", () => "Use a grid"),
  "head.tissues": on("head", "Set the conductivities"),
  "head.separate": { label: "Part them on loading", labelFor: () => "Part them on loading" },
  "head.surfaces": SURFACES,
  "head.surfaces.units": SURFACES,
  "head.fibers.radius": on("head", "Set the radius"),
  "head.fibers.conductivity": on("head", "Set the conductivity"),
  "head.fibers.transform": TRANSFORM,
  "head.fibers.reference": { label: "Open the image…" },
  "head.diffusion.order": on("head", "Choose the order", (value) => `Use the order of ${value}`),
  "head.diffusion.mapping": on("head", "Choose the mapping", () => "Use that mapping"),
  "head.diffusion.ratio": on("head", "Set the ratio"),
  "head.diffusion.threshold": on("head", "Set the least anisotropy"),
  "head.diffusion.budget": on("head", "Set the unknowns"),
  "head.diffusion.tissue": { label: "Choose the tissue" },
  "head.diffusion.transform": TRANSFORM,
  "head.diffusion.tracts": { label: "Let the wires follow the tracts" },
  "head.diffusion.bval": { label: "Remove the gradients" },
  series: { label: "Choose the series" },
  mesh: { label: "Make a head from an MRI…" },
  repair: { label: "Repair the surfaces" },
  showSources: DOUBTFUL,
  showFlagged: DOUBTFUL,
  format: "none",
  meshLabels: "command",
  meshT1: "command",
  meshVertices: "command",
  "labels.names": "study",
  "head.tetrahedra.tags": "study",
  "head.openings.replaces": "study",
};

export function controlOf({ setting }: Pick<Action, "setting">): Control | undefined {
  const entry = CONTROLS[setting];
  return typeof entry === "string" ? undefined : entry;
}

/** For a setting without a control, where it is to be found. */
export function whereElse({ setting }: Action): string | undefined {
  if (CONTROLS[setting] === "command") return "on the command line only";
  return CONTROLS[setting] === "study" ? "in the study's file only" : undefined;
}

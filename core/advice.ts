// A remedy as data: words that hold anywhere, and among them the settings that carry it out. The command line words a
// setting as its flag or its key in the study, and the app as a button.

/** Those that the command line has a flag or a command for. */
const COMMAND_LINE = {
  "analysis.recording": "--recording",
  "analysis.condition": "--condition",
  "analysis.time": "--time",
  "analysis.events": "--event",
  "analysis.seizure": "--seizure",
  "analysis.marks": "--marks",
  "analysis.band": "--band",
  "analysis.baseline": "--baseline",
  "analysis.orientation": "--orientation",
  "analysis.badChannels": "--bad-channels",
  "analysis.goodChannels": "--good-channels",
  "electrodes.file": "--electrodes",
  series: "--series",
  format: "--format",
  meshLabels: "--labels",
  meshT1: "--t1",
  meshVertices: "--vertices",
  mesh: "`headfield mesh`",
  repair: "`headfield repair`",
  showSources: "`headfield check --picture`",
  showFlagged: "`headfield check --sources`",
} as const;

/** Those that only a study has, by their paths in it. */
type StudyKey =
  | "units"
  | "frame"
  | "mri"
  | "cortex"
  | "sources"
  | "sources.grid"
  | "landmarks"
  | "electrodes"
  | "labels.names"
  | "analysis.rename"
  | `electrodes.${"units" | "align" | "transform" | "implanted"}`
  | `head.${"tissues" | "separate" | "surfaces" | "surfaces.units" | "tetrahedra.tags" | "openings.replaces"}`
  | `head.fibers.${"radius" | "conductivity" | "transform" | "reference"}`
  | `head.diffusion.${"order" | "mapping" | "ratio" | "threshold" | "budget" | "tissue" | "transform" | "tracts" | "bval"}`;

export type Setting = keyof typeof COMMAND_LINE | StudyKey;
type SettingValue = string | number;

export interface Action {
  readonly setting: Setting;
  /** The value that is advised, if one is. */
  readonly value?: SettingValue;
  /** Or those to choose among, each with its name. */
  readonly choices?: readonly (readonly [value: SettingValue, name: string])[];
  /** The file or folder that the choices are in. */
  readonly file?: string;
}

export type Advice = readonly (string | Action)[];

/** To be spread into a `Problem`. */
export interface Remedy {
  /** As the command line and the library word it. */
  readonly remedy: string;
  readonly advice?: Advice;
}

export const by = (setting: Setting, value?: SettingValue): Action => ({ setting, value });
export const among = (setting: Setting, choices: Action["choices"], file?: string): Action => ({
  setting,
  choices,
  file,
});

/** `--time`, or `"units": "cm" in the study's "electrodes"`. */
export function onTheCommandLine({ setting, value }: Action): string {
  if (setting in COMMAND_LINE)
    return `${COMMAND_LINE[setting as keyof typeof COMMAND_LINE]}${value === undefined ? "" : ` ${value}`}`;
  const [key, parent] = setting.split(".").reverse();
  const entry = value === undefined ? `"${key}"` : `"${key}": ${JSON.stringify(value)}`;
  return `${entry} in the study${parent ? `'s "${parent}"` : ""}`;
}

/** Each action is put in brackets, unless `wordOf` has no words for it. */
export function inWords(advice: Advice, wordOf: (action: Action) => string | undefined): string {
  const bracketed = (words?: string): string => (words ? ` (${words})` : "");
  return advice.map((part) => (typeof part === "string" ? part : bracketed(wordOf(part)))).join("");
}

/** A message that has been worded for the command line, for a reader who has none. */
export function withoutSettings(text: string): string {
  return text.replace(/ \((--[a-z][^)]*|`headfield [^`]*`|"\w+"(: [^)]*)? in the study('s "\w+")?)\)/g, "");
}

export const actionsIn = (advice: Advice = []): Action[] => advice.filter((part) => typeof part !== "string");

/** A template's tag: advise`Localise one instant${by("analysis.time")}.` The words must make sense without the actions. */
export function advise(texts: TemplateStringsArray, ...parts: readonly (string | Action | Remedy)[]): Remedy {
  const spread = (part: string | Action | Remedy): Advice =>
    typeof part !== "string" && "remedy" in part ? (part.advice ?? [part.remedy]) : [part];
  const advice = texts.flatMap((text, i) => [text, ...spread(parts[i] ?? "")]).filter((part) => part !== "");
  return { remedy: inWords(advice, onTheCommandLine), ...(actionsIn(advice).length > 0 && { advice }) };
}

import { norm, scale, type Vec3 } from "../../geometry/vector.js";
import { median } from "../../math/statistics.js";
import { mapLandmarks, type Landmarks } from "../../model/landmarks.js";
import type { Channel } from "../../model/recording.js";
import { METRES_PER } from "../../units.js";

/** No net has more electrodes. A larger count comes from a damaged header. */
export const MAX_CHANNELS = 10_000;

/** A channel whose value is `gain` · stored + `offset`. */
export interface StoredChannel extends Channel {
  readonly gain: number;
  readonly offset?: number;
  /** The size of the file's own unit, if that is a voltage. */
  readonly volts?: number;
  /** What the file has in place of a unit, where microvolts were assumed. */
  readonly unclearUnit?: string;
}

/** No other prefix lies beyond ASCII, so any such letters are a µ in some code page: "Âµ", "æ", "\x83Ê". */
const VOLTAGES: readonly [RegExp, number][] = [
  [/^(v|volts?)$/i, 1],
  [/^(mv|millivolts?)$/i, 1e-3],
  [/^((u|[^ -~]{1,3}|\?|mu|mc|mk|mi[ck]ro)v(olts?)?)$/i, 1e-6],
  [/^(nv|nanovolts?)$/i, 1e-9],
];

/** A µ that was lost to a mark or a digit, or a unit that was cut short: ".V", "_V", "5V", "u". */
const GARBLED_MICROVOLTS = /^([^a-z]{1,6}v|[uµμ]|[uµμ]v[^a-z\d/^²*]+)$/i;

const NOT_EEG = new RegExp(
  [
    "e[ck]g|eog|emg|spo2|sao2|etco2",
    "^(eeg[ _-]*)?(status|trig(ger)?|stim?|dig|events?|mark(er)?|mkr?|pho(tic)?|resp|pulse|pleth|plet|ibi|bursts|suppr" +
      "|gsr|eda|erg|ergo|exg|aux|misc|dc|osat|chin|snore|(air)?flow|thor(ax)?|chest|abd(o|omen)?|leg" +
      "|position|light|sound|accel|gyro|battery)([^a-z]|$)",
    // With a number, these are names that surgeons give to depth electrodes.
    "^(eeg[ _-]*)?(hr|temp|loc|roc|acc)([^a-z0-9]|$)",
  ].join("|"),
  "i",
);

const EEG_TYPES = /^(eeg|seeg|ecog|ieeg|dbs|ref)$/i;

/** What a type such as BIDS's "EOG" or "SEEG" means. */
export function kindOfType(type: string): Channel["kind"] {
  return EEG_TYPES.test(type.trim()) ? "eeg" : "other";
}

export function isImplantedType(type: string): boolean {
  return /^(seeg|ecog|ieeg|dbs)$/i.test(type.trim());
}

/** The size of a unit, if it is a voltage. */
export function voltsIn(unit: string): number | undefined {
  return VOLTAGES.find(([spelling]) => spelling.test(unit.replace(/\s/g, "")))?.[1];
}

/** Whether a unit is that of a current source density, such as µV/cm². */
export function isSourceDensity(unit: string): boolean {
  return /V\s*\/\s*[cm]?m(?![a-z/])/i.test(unit);
}

/** A channel as its label and unit describe it. `step` is one stored unit in the file's own unit. */
export function labelledChannel(name: string, rateHz: number, unit: string, step = 1): StoredChannel {
  const volts = voltsIn(unit);
  if (volts === undefined && GARBLED_MICROVOLTS.test(unit.trim())) return inAssumedMicrovolts(name, rateHz, unit, step);
  const kind = volts === undefined || NOT_EEG.test(name) ? "other" : "eeg";
  const implanted = /^\s*(seeg|ecog)/i.test(name);
  return {
    name,
    kind,
    rateHz,
    unit: volts === undefined ? unit : "V",
    bad: false,
    gain: step * (volts ?? 1),
    volts,
    implanted,
  };
}

/** A channel whose unit is missing or garbled. If its label is that of EEG, the unit is taken to be the usual one. */
export function inAssumedMicrovolts(name: string, rateHz: number, unit: string, step = 1): StoredChannel {
  const channel = labelledChannel(name, rateHz, "uV", step);
  return channel.kind === "eeg"
    ? { ...channel, unclearUnit: unit }
    : { ...channel, unit, gain: step, volts: undefined };
}

/**
 * Adds positions, and fiducials, of no stated unit. At most one unit gives them the size of a head. If none does, they are directions
 * on an ideal sphere, which say no more than the channels' names, and are left out.
 */
export function withPositions<T extends Channel>(
  channels: readonly T[],
  positions: readonly (Vec3 | undefined)[],
  fiducials: Partial<Landmarks> = {},
): { channels: readonly T[]; fiducials?: Partial<Landmarks> } {
  const known = positions.map((position) => (position && norm(position) > 0 ? position : undefined));
  const radius = median(known.flatMap((position) => (position ? norm(position) : [])));
  const metres = Object.values(METRES_PER).find((unit) => radius * unit > 0.04 && radius * unit < 0.2);
  if (metres === undefined) return { channels };
  return {
    channels: channels.map((channel, i) => (known[i] ? { ...channel, position: scale(known[i], metres) } : channel)),
    fiducials: mapLandmarks(fiducials, (point) => scale(point, metres)),
  };
}

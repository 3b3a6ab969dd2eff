import { norm, scale, type Vec3 } from "../../geometry/vector.js";
import { median } from "../../math/statistics.js";
import type { Channel } from "../../signal/recording.js";
import type { Task } from "../../task.js";
import { METRES_PER } from "../../units.js";

/** No net has more electrodes. A larger count comes from a damaged header. */
export const MAX_CHANNELS = 10_000;

/** A channel whose value is `gain` · stored + `offset`. */
export interface StoredChannel extends Channel {
  readonly gain: number;
  readonly offset?: number;
}

/** No other prefix lies beyond ASCII, so any such letters are a µ in some code page: "Âµ", "æ", "\x83Ê". */
const VOLTAGES: readonly [RegExp, number][] = [
  [/^(v|volts?)$/i, 1],
  [/^(mv|millivolts?)$/i, 1e-3],
  [/^((u|[^ -~]{1,3}|\?|mu|mc|mk|mi[ck]ro)v(olts?)?)$/i, 1e-6],
  [/^(nv|nanovolts?)$/i, 1e-9],
];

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

/** A channel as its label and unit describe it. `step` is one stored unit in the file's own unit. */
export function labelledChannel(name: string, rateHz: number, unit: string, step = 1): StoredChannel {
  const volts = VOLTAGES.find(([spelling]) => spelling.test(unit.replace(/\s/g, "")))?.[1];
  const kind = volts === undefined || NOT_EEG.test(name) ? "other" : "eeg";
  return { name, kind, rateHz, unit: volts === undefined ? unit : "V", bad: false, gain: step * (volts ?? 1) };
}

/**
 * Channels that do not share one reference are bipolar, and are renamed to show it: "Fp1" to "Fp1-F7". No reference
 * means the common one. Where most channels name that one, the few without are taken to have it too.
 */
export function withReferences<T extends Channel>(
  channels: readonly T[],
  references: readonly string[],
  path: string,
  task: Task,
): readonly T[] {
  const stated = (channel: T, i: number): boolean => channel.kind === "eeg" && Boolean(references[i]);
  const named = channels.flatMap((channel, i) => (stated(channel, i) ? references[i].toLowerCase() : []));
  const isCommon = named.length === 0 || 2 * named.length > channels.filter(({ kind }) => kind === "eeg").length;
  if (isCommon && new Set(named).size < 2) return channels;
  task.warn(
    `${path}: The channels have different references, so each that names one is taken as a difference of two electrodes.`,
  );
  return channels.map((channel, i) =>
    stated(channel, i) && !channel.name.includes("-")
      ? { ...channel, name: `${channel.name}-${references[i]}` }
      : channel,
  );
}

/**
 * Adds positions of no stated unit. At most one unit gives them the size of a head. If none does, they are directions
 * on an ideal sphere, which say no more than the channels' names, and are left out.
 */
export function withPositions<T extends Channel>(
  channels: readonly T[],
  positions: readonly (Vec3 | undefined)[],
): readonly T[] {
  const known = positions.map((position) => (position && norm(position) > 0 ? position : undefined));
  const radius = median(known.flatMap((position) => (position ? norm(position) : [])));
  const metres = Object.values(METRES_PER).find((unit) => radius * unit > 0.04 && radius * unit < 0.2);
  if (metres === undefined) return channels;
  return channels.map((channel, i) => (known[i] ? { ...channel, position: scale(known[i], metres) } : channel));
}

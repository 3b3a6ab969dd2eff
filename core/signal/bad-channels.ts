import { distance, type Vec3 } from "../geometry/vector.js";
import { centred, column, cosine, difference, rootMeanSquare, type Rows } from "../math/rows.js";
import { median } from "../math/statistics.js";

export type Fault = "flat" | "noisy" | "unlike its neighbours" | "not a number";

export interface ChannelPlace {
  readonly position: Vec3;
  /** Its label is one that amplifiers give to their reference. */
  readonly mayBeReference: boolean;
}

const NEIGHBOURS = 8;
/** Amplitudes, as multiples of the median channel's. */
const FLAT = 0.05;
const NOISY = 3;
const WILD = 10;
/** In volts, root mean square: more than a brain makes. */
const WILD_VOLTS = 200e-6;
/** A channel is bad when it is at fault in this share of the windows. Rarer faults cost only their own epochs. */
const BAD_SHARE = 1 / 3;
const LEAST_SAMPLES = 20;
/** With fewer channels, neighbours are too far apart to expect them to agree. */
const DENSE = 48;

/** A brain signal reaches several electrodes, however large it is. So each test also asks whether a neighbour shares it. */
function faultsIn(rows: Rows, sites: readonly ChannelPlace[], neighbours: readonly number[][]): (Fault | undefined)[] {
  const raw = rows.map(centred);
  const rawSizes = raw.map(rootMeanSquare);
  const usable = raw.filter((_, c) => Number.isFinite(rawSizes[c]));
  const rawTypical = median(rawSizes.filter(Number.isFinite));
  // The median is a reference that no one channel can spoil.
  const reference = raw[0].map((_, sample) => median(column(usable, sample)));
  const signals = raw.map((row) => centred(difference(row, reference)));
  const sizes = signals.map(rootMeanSquare);
  const typical = median(sizes.filter(Number.isFinite));
  const likeness = (of: Rows, c: number): number =>
    Math.max(...neighbours[c].map((n) => Math.abs(cosine(of[c], of[n]))));
  const shared = signals.map((_, c) => likeness(signals, c));
  const neighboursAgree = rows.length >= DENSE && median(shared) > 0.85;

  return rows.map((row, c) => {
    if (!Number.isFinite(rawSizes[c])) return "not a number";
    if (row.length < LEAST_SAMPLES || !(rawTypical > 1e-12)) return undefined;
    if (rawSizes[c] < FLAT * rawTypical && (rawSizes[c] < 1e-12 || likeness(raw, c) < 0.9)) {
      // The reference is flat too, but then the channels beside it are small.
      const beside = median(neighbours[c].slice(0, 3).map((n) => rawSizes[n]));
      return beside < (sites[c].mayBeReference ? 0.85 : 0.4) * rawTypical ? undefined : "flat";
    }
    if (sizes[c] > NOISY * typical && shared[c] < 0.7) return "noisy";
    if (sizes[c] > WILD * typical && sizes[c] > WILD_VOLTS) return "noisy";
    return neighboursAgree && shared[c] < 0.3 && sizes[c] > typical ? "unlike its neighbours" : undefined;
  });
}

/** Each channel's fault, if it has one, judged on filtered windows of all the channels. */
export function findBadChannels(windows: readonly Rows[], sites: readonly ChannelPlace[]): (Fault | undefined)[] {
  const neighbours = sites.map(({ position }, c) =>
    [...sites.keys()]
      .filter((other) => other !== c)
      .sort((a, b) => distance(sites[a].position, position) - distance(sites[b].position, position))
      .slice(0, NEIGHBOURS),
  );
  // Where the whole recording is flat, nothing shows how a channel is.
  const isSilent = (rows: Rows): boolean => rows.every((row) => rootMeanSquare(centred(row)) < 1e-12);
  const verdicts = windows.filter((rows) => !isSilent(rows)).map((rows) => faultsIn(rows, sites, neighbours));
  return sites.map((_, c) => {
    const faults = verdicts.map((verdict) => verdict[c]).filter((fault) => fault !== undefined);
    return faults.length >= BAD_SHARE * verdicts.length ? faults.sort()[faults.length >> 1] : undefined;
  });
}

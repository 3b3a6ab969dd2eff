// What is done about electrodes that are bridged, copied or swapped.
import { advise, by } from "../advice.js";
import { mean, type Rows } from "../math/rows.js";
import { warnWith, type Task } from "../task.js";
import { listed } from "../words.js";
import type { WiredChannel } from "./channels.js";
import type { NamedPlace } from "./eeg.js";
import { findMiswiring, type ChannelPair } from "./miswiring.js";
import { filterWindows } from "./survey.js";
import { makeReferencing, toPotentials } from "./wiring.js";

export interface WiringCheck {
  /** Pairs of the model's electrodes. */
  readonly bridged: readonly ChannelPair[];
  /** Why a channel must be left out, if it must. */
  reasonAgainst(channel: WiredChannel): string | undefined;
}

/** Between drift and muscle, both of which belong to single electrodes. */
const BRAIN_BAND = { lowHz: 2, highHz: 20 };
/** Less background than this many seconds may be one wave, which says nothing of the wiring. */
const LEAST_SECONDS = 2;

/**
 * Judges unfiltered windows of these channels, and warns. Bridged electrodes stay, as one. Swapped and copied ones are
 * left out, since putting them right would be a guess. A channel that the user vouches for is taken as it is.
 */
export function checkWiring(
  channels: readonly WiredChannel[],
  windows: readonly Rows[],
  { electrodes, rateHz, mainsHz }: { electrodes: readonly NamedPlace[]; rateHz: number; mainsHz?: number },
  task: Task,
): WiringCheck {
  const referencing = makeReferencing(channels);
  const places = referencing.electrodes.map((e) => electrodes[e]);
  const sound = windows.filter((rows) => rows.length > 0 && rows.every((row) => Number.isFinite(mean(row))));
  const seconds = sound.reduce((sum, rows) => sum + rows[0].length / rateHz, 0);
  if (seconds < LEAST_SECONDS || rateHz < 3 * BRAIN_BAND.highHz || places.some(({ implanted }) => implanted))
    return { bridged: [], reasonAgainst: () => undefined };

  const found = findMiswiring(
    filterWindows(sound, { ...BRAIN_BAND, notchHz: mainsHz }, rateHz).map((rows) => toPotentials(referencing, rows)),
    places.map(({ position }) => position),
    referencing.groups,
  );
  const touches = ({ plus, minus }: WiredChannel, pair: ChannelPair): boolean =>
    pair.some((e) => e === plus || e === minus);
  const [bridged, copied, swapped] = [found.bridged, found.copied, found.swapped].map((pairs) =>
    pairs
      .map(([a, b]): ChannelPair => [referencing.electrodes[a], referencing.electrodes[b]])
      .filter((pair) => !channels.some((channel) => channel.vouched && touches(channel, pair))),
  );
  const named = (pairs: readonly ChannelPair[]): string =>
    pairs.map((pair) => listed(pair.map((e) => electrodes[e].name))).join("; ");
  if (bridged.length > 0)
    task.warn(
      `Bridged electrodes, which carry one signal: ${named(bridged)}. Each pair counts as one, and a source beneath it is placed less exactly.`,
    );
  if (copied.length > 0)
    warnWith(
      task,
      `Electrodes far apart carry one signal, as if bridged or copied: ${named(copied)}. They are left out.`,
      advise`Keep the true one${by("analysis.goodChannels")}, and name the other as bad.`,
    );
  if (swapped.length > 0)
    warnWith(
      task,
      `These electrodes seem swapped, as each is like the other's neighbours and unlike its own: ${named(swapped)}. They are left out.`,
      advise`If they are, exchange their names${by("analysis.rename")}; if not, keep them${by("analysis.goodChannels")}.`,
    );
  return {
    bridged,
    reasonAgainst: (channel) =>
      swapped.some((pair) => touches(channel, pair))
        ? "seemingly swapped"
        : copied.some((pair) => touches(channel, pair))
          ? "equal to a distant channel"
          : undefined,
  };
}

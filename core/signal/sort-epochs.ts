import type { Rows } from "../math/rows.js";
import { median } from "../math/statistics.js";
import { likenessToRest, sharedPower, snippetOf, windowOf, type Snippet } from "./align.js";
import { withoutEpochs, type Epochs } from "./epochs.js";
import { intoTypes } from "./topographies.js";

/** Spikes are compared over this many seconds on each side of their marks. */
const HALF_WINDOW = 0.08;

function outlierReasons(windows: Rows): (string | undefined)[] {
  if (windows.length < 4) return [];
  const likeness = likenessToRest(windows);
  const usual = median(likeness);
  const spread = 1.4826 * median(likeness.map((value) => Math.abs(value - usual)));
  const least = Math.min(usual / 3, usual - 3 * spread);
  return likeness.map((value) =>
    value < least ? `unlike the others (correlation ${value.toFixed(2)}, usually ${usual.toFixed(2)})` : undefined,
  );
}

/**
 * Whitening weakens what the background also holds, and a focus is often active between its spikes. The lags may then
 * follow a faint ripple that lies beside the spikes. That shows in the EEG as it was recorded, which had little say in
 * them: there the spikes have less in common at those lags than at their marks.
 */
function isMisaligned(aligned: readonly Snippet[], seconds: number, maxLag: number): boolean {
  const layout = { rank: aligned[0].epoch.traces.rows.length, maxLag };
  const recorded = aligned.map(({ epoch }) => snippetOf(epoch, seconds));
  const atLags = sharedPower(recorded.map((snippet, i) => windowOf(snippet, layout, aligned[i].lag)));
  return atLags < sharedPower(recorded.map((snippet) => windowOf(snippet, layout, 0)));
}

/**
 * Aligns the epochs, splits them if they hold different topographies, and sets outliers aside. Gives each type,
 * the most frequent first; that one also carries what had been set aside before.
 */
export function sortEpochs(epochs: Epochs, whitening: Rows): Epochs[] {
  const { rateHz } = epochs.epochs[0].traces;
  const maxLag = Math.round(epochs.maxShift * rateHz);
  const layout = { rank: whitening.length, maxLag };
  const seconds = (Math.round(Math.min(HALF_WINDOW, -epochs.span[0], epochs.span[1]) * rateHz) + maxLag) / rateHz;
  const snippets = epochs.epochs.map((epoch) => snippetOf(epoch, seconds, whitening));
  return intoTypes(snippets, layout)
    .sort((a, b) => b.snippets.length - a.snippets.length)
    .map(({ snippets: aligned, doubtful }, index) => {
      const isLeftAsMarked = isMisaligned(aligned, seconds, maxLag);
      const type = isLeftAsMarked ? aligned.map((snippet) => ({ ...snippet, lag: 0 })) : aligned;
      const own = {
        ...epochs,
        epochs: type.map(({ epoch, lag }) => ({ ...epoch, shift: lag / rateHz })),
        isLeftAsMarked,
        doubtful: doubtful?.map(({ epoch }) => epoch.mark),
        setAside: index === 0 ? epochs.setAside : [],
      };
      return withoutEpochs(own, outlierReasons(type.map((snippet) => windowOf(snippet, layout))));
    });
}

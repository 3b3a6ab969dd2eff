import type { Rows } from "../math/rows.js";
import { median } from "../math/statistics.js";
import { align, likenessToRest, snippetOf, windowOf } from "./align.js";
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
 * Aligns the epochs, splits them if they hold different topographies, and sets outliers aside. Gives each type,
 * the most frequent first; that one also carries what had been set aside before. `forAligning` has the same rank.
 */
export function sortEpochs(epochs: Epochs, whitening: Rows, forAligning = whitening): Epochs[] {
  const { rateHz } = epochs.epochs[0].traces;
  const layout = { rank: whitening.length, maxLag: Math.round(epochs.maxShift * rateHz) };
  const reach = (Math.round(Math.min(HALF_WINDOW, -epochs.span[0], epochs.span[1]) * rateHz) + layout.maxLag) / rateHz;
  const snippets = epochs.epochs.map((epoch) => snippetOf(epoch, whitening, reach));
  return intoTypes(snippets, layout)
    .sort((a, b) => b.snippets.length - a.snippets.length)
    .map(({ snippets: members, doubtful }, index) => {
      const type = members.map(({ epoch }) => snippetOf(epoch, forAligning, reach));
      align(type, layout);
      const aligned = type.map(({ epoch, lag }) => ({ ...epoch, shift: lag / rateHz }));
      const own = {
        ...epochs,
        epochs: aligned,
        doubtful: doubtful?.map(({ epoch }) => epoch.mark),
        setAside: index === 0 ? epochs.setAside : [],
      };
      return withoutEpochs(own, outlierReasons(type.map((snippet) => windowOf(snippet, layout))));
    });
}

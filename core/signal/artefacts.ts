import { mean } from "../math/rows.js";
import { median, peakToPeak } from "../math/statistics.js";
import { withoutEpochs, type Epochs } from "./epochs.js";

/** An artefact is this many times the size that the other epochs have. */
const ARTEFACT = 3.5;

/** Sets aside epochs that are far larger than the rest: all over, or in one channel, beyond any channel's spike. */
export function screenArtefacts(epochs: Epochs, names: readonly string[]): Epochs {
  if (epochs.epochs.length < 3) return epochs;
  const swings = epochs.epochs.map(({ traces }) => traces.rows.map(peakToPeak));
  const usual = names.map((_, c) => median(swings.map((epoch) => epoch[c])));
  const ceiling = 2 * median(swings.map((epoch) => Math.max(...epoch)));
  const reasons = swings.map((epoch) => {
    if (mean(epoch) > ARTEFACT * mean(usual)) return "artefact in most channels";
    if (mean(epoch) < mean(usual) / 20) return "flat in most channels";
    const worst = epoch.indexOf(Math.max(...epoch));
    const isWild = epoch[worst] > Math.max(ceiling, ARTEFACT * usual[worst]);
    return isWild ? `artefact of ${(epoch[worst] * 1e6).toFixed(0)} µV in ${names[worst]}` : undefined;
  });
  return withoutEpochs(epochs, reasons);
}

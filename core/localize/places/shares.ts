// Where the resampled peaks lie, in words.
import type { Vec3 } from "../../geometry/vector.js";
import { lobeOf, partOf, placeInWords, placeOf, withoutSide, type Atlas } from "./atlas.js";

export interface PlaceShare {
  readonly place: string;
  readonly share: number;
}

/** A name is likely when this share of the peaks has it. */
const LIKELY = 2 / 3;

/**
 * A point's names from the finest to the coarsest: its region and its lobe, each with and without the part; its side;
 * and its lobe without a side.
 */
function namesOf(atlas: Atlas, point: Vec3): (string | undefined)[] {
  const { side, region, part } = placeOf(atlas, point);
  const lobe = region && lobeOf(region);
  return [
    ...[
      { side, region, part },
      { side, region },
      { side, region: lobe, part: partOf(atlas, lobe, point) },
      { side, region: lobe },
      { side },
    ].map(placeInWords),
    lobe && side && `${withoutSide(lobe)}, on either side`,
  ];
}

/**
 * The share of the peaks in each region, the greatest first; and the finest name of the estimate's own place that is
 * likely. There is none if the peaks keep neither to its side nor to its lobe.
 */
export function placeShares(
  atlas: Atlas,
  estimate: Vec3,
  peaks: readonly Vec3[],
): { places: PlaceShare[]; likely?: PlaceShare } {
  const named = peaks.map((peak) => namesOf(atlas, peak));
  const shareOf = (place: string | undefined, level: number): PlaceShare[] =>
    place ? [{ place, share: named.filter((names) => names[level] === place).length / peaks.length }] : [];
  const regions = [...new Set(named.map((names) => names[1]))];
  return {
    places: regions.flatMap((place) => shareOf(place, 1)).sort((a, b) => b.share - a.share),
    likely: namesOf(atlas, estimate)
      .flatMap(shareOf)
      .find(({ share }) => share >= LIKELY),
  };
}

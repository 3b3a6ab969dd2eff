import { electrodeKey } from "./labels.js";

/** A place in the 10-05 system (Oostenveld and Praamstra, Clin. Neurophysiol. 112, 2001). */
export interface Site {
  /** -1 left, 0 midline, 1 right. */
  readonly side: number;
  /** From the nasion (0) to the inion (20), in steps of 5 %. */
  readonly row: number;
  /** From the midline (0), in steps of 5 %: 8 is the ring through T7, 10 that through T9, and 12 the one below it. */
  readonly column: number;
}

export const TEMPORAL_RING = 8;
export const LOWEST_RING = 10;

const ROWS = "N NFp Fp AFp AF AFF F FFC FC FCC C CCP CP CPP P PPO PO POO O OI I".split(" ");

/** Labels outside the grid: the ear lobes, the mastoids, and Silverman's anterior temporal pair. */
const EXTRAS: readonly [prefix: string, row: number, column: number][] = [
  ["A", 10, 11],
  ["M", 12, 11],
  ["T", 8, 9.5],
];

function* allSites(): Generator<[label: string, site: Site]> {
  for (const [row, prefix] of ROWS.entries()) {
    yield [`${prefix}z`, { side: 0, row, column: 0 }];
    for (const [side, first] of [
      [-1, 1],
      [1, 2],
    ]) {
      const fromEnd = Math.min(row, 20 - row);
      if (fromEnd <= 2) {
        // The rows at either end lie along the rings, not across them.
        const column = LOWEST_RING - fromEnd;
        yield [`${prefix}${first}h`, { side, row: row < 10 ? 1 : 19, column }];
        yield [`${prefix}${first}`, { side, row: row < 10 ? 2 : 18, column }];
        continue;
      }
      for (let column = 1; column <= 12; column++) {
        const letters = column >= TEMPORAL_RING - 1 ? prefix.replaceAll("C", "T") : prefix;
        yield [`${letters}${2 * Math.ceil(column / 2) - 2 + first}${column % 2 ? "h" : ""}`, { side, row, column }];
      }
    }
  }
}

const GRID = [...allSites()];
const SITES = new Map<string, Site>([
  ...GRID.map(([label, site]) => [electrodeKey(label), site] as const),
  // Some makers keep the C as far out as the temporal ring: FC7 for FT7.
  ...GRID.filter(([label]) => /.T|T\D/.test(label)).map(
    ([label, site]) => [electrodeKey(label.replaceAll("T", "C")), site] as const,
  ),
  ...EXTRAS.flatMap(([prefix, row, column]) =>
    [-1, 1].map((side) => [electrodeKey(`${prefix}${side < 0 ? 1 : 2}`), { side, row, column }] as const),
  ),
]);

/** The letters of a label such as "C3". */
function bankOf(key: string): string | undefined {
  return /^([a-z]+)\d+$/.exec(key)?.[1];
}

/**
 * The site of each label, unless the label calls it intracranial. Caps with lettered banks, and depth electrodes, also
 * have a "C3" and an "A1": letters that number three or more contacts unknown to the 10-05 system are such a bank.
 */
export function sitesOf(labels: readonly string[]): (Site | undefined)[] {
  const keys = labels.map((label) => (/^\s*(seeg|ecog)/i.test(label) ? "" : electrodeKey(label)));
  const strangers = new Map<string | undefined, number>();
  for (const bank of keys.filter((key) => !SITES.has(key)).map(bankOf))
    if (bank) strangers.set(bank, (strangers.get(bank) ?? 0) + 1);
  return keys.map((key) => ((strangers.get(bankOf(key)) ?? 0) >= 3 ? undefined : SITES.get(key)));
}

export const MONTAGES = ["10-20", "10-10", "10-05"] as const;

/** The labels of a whole montage, down to the ring through the nasion and the ears. */
export function montageLabels(montage: (typeof MONTAGES)[number]): string[] {
  if (montage === "10-20") return "Fp1 Fpz Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 Oz O2".split(" ");
  const step = montage === "10-10" ? 2 : 1;
  return GRID.filter(([, { row, column }]) => column <= LOWEST_RING && row % step === 0 && column % step === 0).map(
    ([label]) => label,
  );
}

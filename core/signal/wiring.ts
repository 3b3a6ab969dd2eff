import { DisjointSets } from "../geometry/disjoint-sets.js";
import { gram, product, pseudoInverse, transposed, zeroRows, type Rows } from "../math/rows.js";
import { bipolarPair, electrodeKey, matchLabels, referenceOf, withoutRunningNumbers } from "../model/names/labels.js";
import { averageReference } from "../model/reference.js";

/** An electrode of the model, by index; or, by name, one that it lacks, or a common reference. The unnamed one is "". */
export type Terminal = number | string;

/** What a channel measures: the potential at one terminal less that at another. */
export interface Lead {
  readonly plus: Terminal;
  readonly minus: Terminal;
}

/** `references` are the common ones of the channels that are not bipolar. */
export function wireChannels(
  given: readonly string[],
  electrodes: readonly string[],
  references = withoutRunningNumbers(given).map(referenceOf),
): Lead[] {
  const channels = withoutRunningNumbers(given).map((label, c) => (electrodes.includes(given[c]) ? given[c] : label));
  const whole = matchLabels(channels, electrodes);
  const pairs = channels.map((label, c) => (whole[c] < 0 ? bipolarPair(label) : undefined));
  const labels = [...new Set(channels.flatMap((label, c) => pairs[c] ?? [label]))];
  const matches = matchLabels(labels, electrodes);
  const terminal = (label: string): Terminal => {
    const index = matches[labels.indexOf(label)];
    return index < 0 ? electrodeKey(label) : index;
  };
  return pairs.map((pair, c) => ({
    plus: terminal(pair?.[0] ?? channels[c]),
    minus: pair ? terminal(pair[1]) : references[c],
  }));
}

/** How channels become potentials at electrodes. */
export interface Referencing {
  /** The model's electrodes that the channels reach, in the order of the potentials. */
  readonly electrodes: readonly number[];
  /** One indicator for each set of electrodes that the channels connect. Each set is on its own average reference. */
  readonly groups: Rows;
  /** Electrodes × channels. Absent when the channels are the electrodes, against one reference. */
  readonly fromChannels?: Rows;
}

/** A bipolar chain fixes the potentials along it up to a constant; least squares settles closed loops. */
export function makeReferencing(leads: readonly Lead[]): Referencing {
  const terminals = [...new Set(leads.flatMap(({ plus, minus }) => [plus, minus]))];
  const placed = terminals.filter((terminal) => typeof terminal === "number");
  if (
    leads.every(({ plus, minus }) => typeof plus === "number" && typeof minus === "string" && minus === leads[0].minus)
  )
    return { electrodes: placed, groups: [new Float64Array(placed.length).fill(1)] };

  const sets = new DisjointSets(terminals.length);
  const incidence = zeroRows(terminals.length, leads.length);
  leads.forEach(({ plus, minus }, channel) => {
    const [p, m] = [terminals.indexOf(plus), terminals.indexOf(minus)];
    incidence[p][channel] += 1;
    incidence[m][channel] -= 1;
    sets.join(p, m);
  });
  const setOf = (electrode: number): number => sets.find(terminals.indexOf(electrode));
  const electrodes = placed.filter((one) => placed.some((other) => other !== one && setOf(other) === setOf(one)));
  const groups = [...new Set(electrodes.map(setOf))].map((set) =>
    Float64Array.from(electrodes, (electrode) => Number(setOf(electrode) === set)),
  );
  const solved = transposed(product(transposed(incidence), pseudoInverse(gram(incidence))));
  return { electrodes, groups, fromChannels: electrodes.map((electrode) => solved[terminals.indexOf(electrode)]) };
}

/** Rows of channels as rows of average-referenced electrodes. */
export function toPotentials({ groups, fromChannels }: Referencing, channels: Rows): Rows {
  return averageReference(fromChannels ? product(fromChannels, channels) : channels.map((row) => row.slice()), groups);
}

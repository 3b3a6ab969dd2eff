// A tissue of a tetrahedral mesh may be bounded by hundreds of patches. Each pair of them would be an interaction of its
// own, so their spaces are joined. With few patches they stay apart, which lets isotropic neighbours share integrals.
import { bucketed } from "../../../math/groups.js";
import { sharedFloats, sharedIntegers } from "../../../parallel/shared-memory.js";
import type { Layer, Space } from "../space.js";
import { RECORD_FLOATS, SHAPE_FLOATS, type Panels } from "./panels.js";

const MOST_KEPT_APART = 10;

/** Also gives the number of each set's first panel. */
function joinPanels(sets: readonly Panels[]): { panels: Panels; firsts: Map<Panels, number> } {
  const firsts = new Map<Panels, number>();
  let count = 0;
  for (const set of new Set(sets)) {
    firsts.set(set, count);
    count += set.count;
  }
  const panels = {
    kind: sets[0].kind,
    count,
    records: sharedFloats(RECORD_FLOATS * count),
    shapes: sharedFloats(SHAPE_FLOATS * count),
  };
  for (const [{ records, shapes }, first] of firsts) {
    panels.records.set(records, RECORD_FLOATS * first);
    panels.shapes.set(shapes, SHAPE_FLOATS * first);
  }
  return { panels, firsts };
}

/** For layers of one kind. An unknown that is in several of them gets one function. */
function joinLayers(layers: readonly Layer[]): Space {
  const { panels, firsts } = joinPanels(layers.map(({ space }) => space.panels));
  const numbers = new Map<number, number>();
  const pieces = layers.flatMap((layer) =>
    Array.from(layer.space.unknowns).flatMap((unknown, f) => {
      const number = numbers.getOrInsert(unknown, numbers.size);
      const [first, end] = layer.space.starts.subarray(f, f + 2);
      return Array.from({ length: end - first }, (_, k) => ({ ...layer, piece: first + k, number }));
    }),
  );
  const { starts, items } = bucketed(
    pieces.map(({ number }) => number),
    numbers.size,
  );
  const sorted = Array.from(items, (k) => pieces[k]);
  const scaled = (field: "weights" | "curls"): Float32Array =>
    sharedFloats(
      sorted.flatMap(({ space, factor, piece }) =>
        Array.from(space[field].subarray(3 * piece, 3 * piece + 3), (value) => factor * value),
      ),
    );
  return {
    panels,
    layer: layers[0].space.layer,
    unknowns: sharedIntegers([...numbers.keys()]),
    starts: sharedIntegers(starts),
    panelOf: sharedIntegers(sorted.map(({ space, piece }) => (firsts.get(space.panels) ?? 0) + space.panelOf[piece])),
    weights: scaled("weights"),
    curls: scaled("curls"),
  };
}

/** The same sum of layers, as at most a few. */
export function fewLayers(layers: readonly Layer[]): readonly Layer[] {
  if (layers.length <= MOST_KEPT_APART) return layers;
  const kindOf = ({ space }: Layer): string => `${space.layer} ${space.panels.kind}`;
  return [...new Set(layers.map(kindOf))].map((kind) => ({
    space: joinLayers(layers.filter((layer) => kindOf(layer) === kind)),
    factor: 1,
  }));
}

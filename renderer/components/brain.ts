// What a map of the sources is drawn on in 3-D: the cortex, or the sources themselves where there is none.
import { computed, type ComputedRef } from "vue";
import type { Mesh } from "../../core/geometry/mesh.js";
import { pointAt } from "../../core/geometry/vector.js";
import { evenSample } from "../../core/math/sampling.js";
import type { HeadView, ModelView, SourceMap } from "../../host/service/views.js";
import { extentOf, type Extent } from "../drawing/camera.js";
import { colourIn, CORTEX, cortexColours, type ColourRange } from "../drawing/colours.js";
import { balls, type Shape } from "../drawing/shapes.js";

const MOST_BALLS = 1500;

export interface BrainDrawing {
  /** The cortex, or else the surface around the sources. */
  readonly mesh?: Mesh;
  readonly extent: Extent;
  shapes(map?: SourceMap, range?: ColourRange): Shape[];
}

export function useBrain(
  head: () => HeadView | undefined,
  model: () => ModelView | undefined,
): ComputedRef<BrainDrawing> {
  return computed(() => {
    const { positions = new Float64Array(), triangles, spacing = 0.005 } = model()?.sources ?? {};
    const cortex = triangles ? { vertices: positions, triangles } : head()?.cortex;
    const size = ({ vertices }: Mesh): number => extentOf([vertices]).radius;
    const surfaces = head()?.surfaces.filter(({ direction }) => !direction) ?? [];
    const around = surfaces.map(({ mesh }) => mesh).filter((mesh) => size(mesh) >= extentOf([positions]).radius);
    const mesh = cortex ?? around.sort((a, b) => size(a) - size(b))[0];
    return {
      mesh,
      extent: extentOf([mesh?.vertices ?? positions]),
      shapes(map, range) {
        if (cortex)
          return [{ mesh: cortex, colour: map?.onCortex && range ? cortexColours(map.onCortex, range) : CORTEX }];
        const lit = Array.from(map?.values ?? [], (value, source) => ({
          source,
          colour: range && colourIn(range, value),
        }));
        const shown = lit.flatMap(({ source, colour }) =>
          colour ? { position: pointAt(positions, source), colour } : [],
        );
        const few = evenSample(shown.length, MOST_BALLS).map((i) => shown[i]);
        return [
          balls(few, Math.min(0.003, 0.45 * spacing)),
          ...(mesh ? [{ mesh, colour: CORTEX, opacity: 0.25 }] : []),
        ];
      },
    };
  });
}

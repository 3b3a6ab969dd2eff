// The parts of a head that can be faded, each with the opacity that shows the head best.
import type { Colour } from "../../../core/drawing/raster.js";
import { wholeTissueName } from "../../../core/head/checks/names.js";
import { roleOfName } from "../../../core/head/roles.js";
import type { HeadAxes } from "../../../core/localize/places/axes.js";
import { UNNAMED } from "../../../host/service/tissues.js";
import type { HeadView, SurfaceView } from "../../../host/service/views.js";
import { CORTEX, directionColour, tissueColour } from "../../drawing/colours.js";
import { tubes, type Shape } from "../../drawing/shapes.js";
import { FILLINGS } from "./edits.js";

export interface HeadPart {
  readonly name: string;
  readonly swatch: Colour;
  readonly usualOpacity: number;
  readonly shapes: readonly Shape[];
}

export const VEIL = 0.25;
const WIDEST_TUBE = 0.0012;
const FIBRE_SWATCH: Colour = [235, 90, 90];

/** The floor and wall of an opening belong with the skull that it is cut in. */
function partName({ inside, outside }: SurfaceView): string {
  if (inside === UNNAMED) return "all";
  return wholeTissueName(roleOfName(outside) === "skull" && roleOfName(inside) === "scalp" ? outside : inside);
}

const depthOf = (name: string): number => ["scalp", "skull", "csf", "brain", undefined].indexOf(roleOfName(name));
const isFilling = (name: string): boolean => FILLINGS.some(([filling]) => filling === name);

export function headParts({ surfaces, cortex, fibers }: HeadView, axes: HeadAxes): HeadPart[] {
  const parts = [...Map.groupBy(surfaces, partName)]
    .sort(([a], [b]) => depthOf(a) - depthOf(b))
    .map(([name, own]): HeadPart => {
      const asBrain = own.some(({ direction }) => direction) ? 1 : cortex ? 0 : VEIL;
      return {
        name,
        swatch: tissueColour(name),
        usualOpacity: roleOfName(name) === "brain" ? asBrain : isFilling(name) ? 1 : VEIL,
        shapes: own.map(({ mesh, direction }) => ({
          mesh,
          colour: direction ? directionColour(direction, axes) : tissueColour(name),
        })),
      };
    });
  if (cortex) {
    const hidesWhiteMatter = fibers.length > 0 || surfaces.some(({ direction }) => direction);
    const shapes = [{ mesh: cortex, colour: CORTEX }];
    parts.push({ name: "cortex", swatch: CORTEX, usualOpacity: hidesWhiteMatter ? 0 : 1, shapes });
  }
  if (fibers.length > 0)
    parts.push({ name: "fibres", swatch: FIBRE_SWATCH, usualOpacity: 1, shapes: [tubes(fibers, axes, WIDEST_TUBE)] });
  return parts;
}

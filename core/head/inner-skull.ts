import type { Mesh } from "../geometry/mesh.js";
import { withoutUnusedVertices } from "../geometry/weld.js";
import type { Head } from "../model/head.js";
import { innerTissues } from "./fibers/tally.js";
import { selectSurfaces } from "./locate.js";

/** The surface around the brain and its fluid. */
export function innerSkullOf(head: Head): Mesh {
  const inner = innerTissues(head);
  return withoutUnusedVertices(selectSurfaces(head, ({ inside, outside }) => inner[inside] && !inner[outside]));
}

import { InputError } from "../../errors.js";
import { inMm, placeInMm } from "../../units.js";
import { counted } from "../../words.js";
import { extent, meanPoint, pickPoints } from "../bounds.js";
import { vertexDistance } from "../edges.js";
import { triangleCount, type Mesh } from "../mesh.js";
import { EditableMesh } from "../remesh/editable.js";
import { cross, distance, norm, subtract } from "../vector.js";
import { weld, withoutUnusedVertices } from "../weld.js";
import { windAlike, withoutDuplicates, withoutStrays } from "./faces.js";
import { fillRims, findRims, refinePatches } from "./holes.js";

/** Vertices closer than this share of the surface's size are one. */
export const WELDING = 1e-5;
/** Closing a rim takes time in the cube of its edges. */
const LONGEST_RIM = 2000;
/** A triangle whose height is under this share of its base is flat. */
const FLAT = 1e-4;

/** Removes flat triangles by flipping their longest edge, or else collapsing their shortest. Gives their number. */
function removeFlat(mesh: EditableMesh): number {
  const { points } = mesh;
  let count = 0;
  const visit = (a: number, b: number): void => {
    if (!mesh.rings[a].includes(b)) return;
    const c = mesh.apex(a, b);
    const [base, left, right] = [
      distance(points[a], points[b]),
      distance(points[a], points[c]),
      distance(points[b], points[c]),
    ];
    const doubleArea = norm(cross(subtract(points[b], points[a]), subtract(points[c], points[a])));
    if (base < left || base < right || doubleArea > FLAT * base * base) return;
    const collapsed = Math.min(left, right) < 0.01 * base && mesh.collapse(c, left < right ? a : b);
    if (!collapsed) mesh.flip(a, b);
    if (collapsed || !mesh.rings[a].includes(b)) count++;
  };
  for (let pass = 0; pass < 3; pass++) mesh.eachEdge((a, b) => (visit(a, b), visit(b, a)));
  return count;
}

function meanEdge({ vertices }: Mesh, rims: readonly number[][]): number {
  const lengths = rims.flatMap((rim) => rim.map((v, i) => vertexDistance(vertices, v, rim[(i + 1) % rim.length])));
  return lengths.reduce((sum, length) => sum + length, 0) / lengths.length;
}

/**
 * A closed manifold, wound outward, from a surface with duplicate, stray, flipped or flat faces and with holes.
 * `mended` has a phrase for each kind of fault. The mesh is in metres, and `file` names it in messages.
 */
export function closeSurface(given: Mesh, file: string): { mesh: Mesh; mended: string[] } {
  const hopeless = (cause: string): InputError => new InputError({ file, cause, remedy: "Make the surface again." });
  const mended: string[] = [];
  const report = (verb: string, count: number, noun: string): void => {
    if (count > 0) mended.push(`${verb} ${counted(count, noun)}`);
  };
  const single = withoutDuplicates(weld(given, WELDING * extent(given.vertices)));
  report("removed", triangleCount(given) - triangleCount(single), "duplicate or empty face");
  const manifold = withoutStrays(single);
  report("removed", triangleCount(single) - triangleCount(manifold), "stray or pinched face");
  if (triangleCount(manifold) < Math.max(4, triangleCount(single) / 2))
    throw hopeless("Most of its faces form no surface.");
  const wound = windAlike(withoutUnusedVertices(manifold));
  if (!wound) throw hopeless("The surface is twisted, so it has no inside and outside.");
  report("turned", wound.flipped, "flipped face");

  const rims = findRims(wound.mesh).sort((a, b) => b.length - a.length);
  const filled = rims[0]?.length > LONGEST_RIM ? undefined : fillRims(wound.mesh, rims);
  // Only a closed surface shows which side is its outside.
  const closed = filled && windAlike(filled.mesh);
  if (rims.length > 0) {
    const rim = pickPoints(wound.mesh.vertices, rims[0]);
    const largest = `${inMm(extent(rim))} across, at ${placeInMm(meanPoint(rim))}`;
    if (!closed) throw hopeless(`A hole of ${counted(rims[0].length, "edge")}, ${largest}, could not be closed.`);
    mended.push(`closed ${counted(rims.length, "hole")} (${rims.length > 1 ? "the largest " : ""}${largest})`);
  }
  const mesh = new EditableMesh((closed ?? wound).mesh);
  if (filled && rims.length > 0) refinePatches(mesh, filled.isOld, meanEdge(wound.mesh, rims));
  report("removed", removeFlat(mesh), "flat triangle");
  return { mesh: mesh.toMesh(), mended };
}

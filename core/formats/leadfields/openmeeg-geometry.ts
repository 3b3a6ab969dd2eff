import { bounds, pickPoints } from "../../geometry/bounds.js";
import { DisjointSets } from "../../geometry/disjoint-sets.js";
import { centroid, corners, flipTriangles, signedVolume, triangleCount, type Mesh } from "../../geometry/mesh.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { add, cross, dot, norm, scale, subtract } from "../../geometry/vector.js";
import { grouped } from "../../math/groups.js";
import { OUTSIDE, type Head } from "../../model/head.js";

/** OpenMEEG gives a triangle no solid angle where the triple product of its corners is under this, in m³. */
const UNSEEN = 1e-10;
/** How near to 4π it wants an interface's solid angle to be, less room for its own rounding. */
const WHOLE_ANGLE = 4e-12;
/** Of enclosed air, in S/m. At 0, OpenMEEG takes a cavity's wall for a second scalp, and its gain is far off. */
const CAVITY = 1e-7;

/** A closed, connected part of a tissue's boundary. */
interface Shell {
  /** Indices into `Head.surfaces`, each with the sign that makes its normals point out of the shell. */
  readonly sides: readonly { surface: number; sign: number }[];
  readonly mesh: Mesh;
  readonly volume: number;
  /** Whether the tissue lies within the shell, as opposed to around it. */
  readonly holdsTissue: boolean;
}

/** The head with a surface for each connected part of one, such as a hemisphere, as an interface must be in one piece. */
export function withConnectedSurfaces(head: Head): Head {
  const surfaces = head.surfaces.flatMap((surface) => {
    const { triangles } = surface;
    const parts = new DisjointSets(head.vertices.length / 3);
    triangles.forEach((vertex, side) => parts.join(vertex, triangles[side - (side % 3)]));
    const groups = grouped(triangles, (vertex) => parts.find(vertex));
    return [...groups.values()].map((own) => ({ ...surface, triangles: Uint32Array.from(own) }));
  });
  return { ...head, surfaces };
}

/** Groups the surfaces that share vertices. */
function connectedGroups(head: Head, surfaces: readonly number[]): number[][] {
  let groups: { surfaces: number[]; vertices: Set<number> }[] = [];
  for (const surface of surfaces) {
    const { triangles } = head.surfaces[surface];
    const touched = groups.filter(({ vertices }) => triangles.some((vertex) => vertices.has(vertex)));
    const merged = {
      surfaces: [...touched.flatMap((group) => group.surfaces), surface].sort((a, b) => a - b),
      vertices: new Set([...touched.flatMap((group) => [...group.vertices]), ...triangles]),
    };
    groups = [...groups.filter((group) => !touched.includes(group)), merged];
  }
  return groups.map((group) => group.surfaces);
}

function shellsOf(head: Head, tissue: number): Shell[] {
  const boundary = head.surfaces.flatMap(({ inside, outside }, i) =>
    (inside === tissue) !== (outside === tissue) ? i : [],
  );
  return connectedGroups(head, boundary).map((group) => {
    const outOfTissue = group.map((surface) => ({ surface, sign: head.surfaces[surface].inside === tissue ? 1 : -1 }));
    const triangles = outOfTissue.flatMap(({ surface, sign }) => {
      const own = head.surfaces[surface].triangles;
      return Array.from(sign > 0 ? own : flipTriangles(own));
    });
    const mesh = { vertices: head.vertices, triangles: Uint32Array.from(triangles) };
    const volume = signedVolume(mesh);
    const sides = outOfTissue.map(({ surface, sign }) => ({ surface, sign: sign * Math.sign(volume) }));
    return { sides, mesh, volume: Math.abs(volume), holdsTissue: volume > 0 };
  });
}

/** OpenMEEG's domain is the inside of one shell less the insides of others, so a tissue in pieces is several. */
function piecesOf(head: Head, tissue: number): Shell[][] {
  const shells = shellsOf(head, tissue);
  const outers = shells.filter(({ holdsTissue }) => holdsTissue).sort((a, b) => a.volume - b.volume);
  const trees = outers.map(({ mesh }) => new TriangleTree(mesh));
  const pieces = [...outers.map((outer) => [outer]), ...(tissue === OUTSIDE ? [[]] : [])];
  for (const hole of shells.filter(({ holdsTissue }) => !holdsTissue)) {
    const around = outers.findIndex(
      (outer, i) => outer.volume > hole.volume && trees[i].contains(centroid(hole.mesh, 0)),
    );
    pieces.at(around)?.push(hole);
  }
  return pieces;
}

/**
 * OpenMEEG 2.5 takes an interface for closed only if it fills the whole view from the middle of its bounding box. From
 * a point outside, it would need the solid angles to cancel to the last bit.
 */
function looksClosed(mesh: Mesh): boolean {
  const { low, high } = bounds(pickPoints(mesh.vertices, mesh.triangles));
  const middle = scale(add(low, high), 0.5);
  let angle = 0;
  for (let t = 0; t < triangleCount(mesh); t++) {
    const [a, b, c] = corners(mesh, t).map((corner) => subtract(corner, middle));
    const [triple, na, nb, nc] = [dot(a, cross(b, c)), norm(a), norm(b), norm(c)];
    if (Math.abs(triple) < UNSEEN) continue;
    // Van Oosterom and Strackee, IEEE Trans. Biomed. Eng. 30:125, 1983.
    angle += 2 * Math.atan2(triple, na * nb * nc + na * dot(b, c) + nb * dot(c, a) + nc * dot(a, b));
  }
  return Math.abs(Math.abs(angle) - 4 * Math.PI) < WHOLE_ANGLE;
}

/** The name of a tissue whose boundary OpenMEEG would reject as not closed, if there is one. */
export function rejectedTissue(head: Head): string | undefined {
  const rejected = head.tissues.flatMap(({ name }, tissue) =>
    shellsOf(head, tissue).flatMap(({ mesh, holdsTissue }) => (looksClosed(mesh) ? [] : { name, holdsTissue })),
  );
  return (rejected.find(({ holdsTissue }) => holdsTissue) ?? rejected.at(0))?.name;
}

/** The texts of the `.geom` and `.cond` files of an isotropic head, given the file name of each surface. */
export function writeGeomAndCond(head: Head, meshFiles: readonly string[]): { geom: string; cond: string } {
  const interfaces: string[] = [];
  const side = ({ sides, holdsTissue }: Shell): string => {
    const meshes = sides.map(({ surface, sign }) => `${sign > 0 ? "+" : "-"}mesh${surface + 1}`).join(" ");
    if (!interfaces.includes(meshes)) interfaces.push(meshes);
    return `${holdsTissue ? "-" : "+"}interface${interfaces.indexOf(meshes) + 1}`;
  };
  const taken = new Set<string>();
  const domains = head.tissues.flatMap(({ name, conductivity }, tissue) =>
    piecesOf(head, tissue).map((shells) => {
      let word = name.replace(/\W/g, "_");
      while (taken.has(word)) word += `_${taken.size}`;
      taken.add(word);
      return {
        word,
        sides: shells.map(side).join(" "),
        value: conductivity.kind === "isotropic" ? conductivity.value : tissue === OUTSIDE ? 0 : CAVITY,
      };
    }),
  );
  const geom = [
    "# Domain Description 1.1",
    `\nMeshes ${meshFiles.length}`,
    ...meshFiles.map((file, i) => `Mesh mesh${i + 1}: "${file}"`),
    `\nInterfaces ${interfaces.length}`,
    ...interfaces.map((meshes, i) => `Interface interface${i + 1}: ${meshes}`),
    `\nDomains ${domains.length}`,
    ...domains.map(({ word, sides }) => `Domain ${word}: ${sides}`),
  ];
  const cond = [
    "# Properties Description 1.0 (Conductivities)\n",
    ...domains.map(({ word, value }) => `${word} ${value}`),
  ];
  return { geom: `${geom.join("\n")}\n`, cond: `${cond.join("\n")}\n` };
}

import { centroid, flipTriangles, signedVolume, type Mesh } from "../../geometry/mesh.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { OUTSIDE, type Head } from "../../head/head.js";

/** A closed, connected part of a tissue's boundary. */
interface Shell {
  /** Indices into `Head.surfaces`, each with the sign that makes its normals point out of the shell. */
  readonly sides: readonly { surface: number; sign: number }[];
  readonly mesh: Mesh;
  readonly volume: number;
  /** Whether the tissue lies within the shell, as opposed to around it. */
  readonly holdsTissue: boolean;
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

/** The texts of the `.geom` and `.cond` files of an isotropic head, given the file name of each surface. */
export function describeGeometry(head: Head, meshFiles: readonly string[]): { geom: string; cond: string } {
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
        value: conductivity.kind === "isotropic" ? conductivity.value : 0,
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

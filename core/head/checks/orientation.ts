import { advise, by, type Remedy } from "../../advice.js";
import { refuse, type Problem } from "../../errors.js";
import { DisjointSets } from "../../geometry/disjoint-sets.js";
import { centroid } from "../../geometry/mesh.js";
import type { Regions } from "../../geometry/regions.js";
import { grouped } from "../../math/groups.js";
import { placeInMm } from "../../units.js";
import type { HeadDraft } from "./draft.js";

/** The part of a surface that parts one pair of regions. */
interface Wall {
  readonly surface: number;
  readonly regions: readonly [number, number];
  /** One of its triangles. */
  readonly triangle: number;
}

/** What fills each region, and how many walls lie between it and the outside. */
export interface Filling {
  readonly tissueOf: readonly string[];
  readonly depthOf: readonly number[];
  readonly walls: readonly Wall[];
}

function findWalls({ mesh }: HeadDraft, { regionOf, count }: Regions): Wall[] {
  const walls: Wall[] = [];
  let seen = new Set<number>();
  mesh.surfaceOf.forEach((surface, triangle) => {
    if (surface !== mesh.surfaceOf[triangle - 1]) seen = new Set();
    const low = Math.min(regionOf[2 * triangle], regionOf[2 * triangle + 1]);
    const high = Math.max(regionOf[2 * triangle], regionOf[2 * triangle + 1]);
    if (seen.has(low * count + high)) return;
    seen.add(low * count + high);
    walls.push({ surface, regions: [low, high], triangle });
  });
  return walls;
}

function problemAt(draft: HeadDraft, wall: Wall, cause: (place: string) => string, remedy: Remedy): Problem {
  const position = centroid(draft.mesh, wall.triangle);
  return { file: draft.surfaces[wall.surface].name, cause: cause(placeInMm(position)), ...remedy, position };
}

/** Works inward from the air: beyond each wall lies the other of its two tissues. Refuses a wall that does not fit. */
export function fillRegions(draft: HeadDraft, regions: Regions, insulates: (tissue: string) => boolean): Filling {
  const walls = findWalls(draft, regions);
  const wallsOf = Array.from({ length: regions.count }, (): Wall[] => []);
  for (const wall of walls) for (const region of wall.regions) wallsOf[region].push(wall);
  const outermost = wallsOf[regions.outer].map(({ surface }) => draft.surfaces[surface]);
  const tissueOf: string[] = [];
  const depthOf: number[] = [];
  const namedBy: string[] = [];
  tissueOf[regions.outer] = outermost.flatMap(({ outside, inside }) => [outside, inside]).find(insulates) ?? "air";
  depthOf[regions.outer] = 0;
  const queue = [regions.outer];
  for (const region of queue) {
    const tissue = tissueOf[region];
    for (const wall of wallsOf[region]) {
      const { name, inside, outside } = draft.surfaces[wall.surface];
      if (tissue !== inside && tissue !== outside) {
        const found = namedBy[region]
          ? `borders on "${tissue}", the tissue that ${namedBy[region]} bounds`
          : "borders on the air around the head";
        const cause = (place: string): string =>
          `The study puts this surface between "${inside}" and "${outside}", but at ${place} it ${found}.`;
        const remedy = namedBy[region]
          ? advise`Check that no two files are swapped, that no surface is missing, and that all have one frame and unit.`
          : advise`The outermost surface needs "air" outside it${by("head.surfaces")}. If this is another, check the files' names, frames and units.`;
        refuse([problemAt(draft, wall, cause, remedy)]);
      }
      const beyond = wall.regions[0] + wall.regions[1] - region;
      if (beyond in tissueOf) continue;
      tissueOf[beyond] = tissue === inside ? outside : inside;
      depthOf[beyond] = depthOf[region] + 1;
      namedBy[beyond] = name;
      queue.push(beyond);
    }
  }
  const oneSided = walls.find(({ regions: [a, b] }) => tissueOf[a] === tissueOf[b]);
  if (oneSided) {
    const cause = (place: string): string =>
      `The other surfaces put "${tissueOf[oneSided.regions[0]]}" on both sides of this one, at ${place}.`;
    refuse([
      problemAt(
        draft,
        oneSided,
        cause,
        advise`Remove it, or correct the tissues of the surfaces around it${by("head.surfaces")}.`,
      ),
    ]);
  }
  return { tissueOf, depthOf, walls };
}

/** Closed surfaces whose "inside" is in fact around them. An open patch has no inside, so either order will do. */
export function checkInsideOut(
  draft: HeadDraft,
  { tissueOf, depthOf, walls }: Filling,
  closed: readonly boolean[],
): Problem[] {
  const inner = ({ regions: [a, b] }: Wall): string => tissueOf[depthOf[a] > depthOf[b] ? a : b];
  return [...grouped(walls, (wall) => wall.surface)].flatMap(([surface, own]) => {
    const { name: file, inside, outside, unordered } = draft.surfaces[surface];
    if (unordered || !closed[surface] || own.some((wall) => inner(wall) === inside)) return [];
    const cause = `The study has "${inside}" inside this surface and "${outside}" outside it, but they lie the other way round.`;
    return [{ file, cause, ...advise`Swap the tissues inside and outside it${by("head.surfaces")}.` }];
  });
}

/** Insulators that are not enclosed by conductors, and conductors that no current can reach. */
export function checkConnection(draft: HeadDraft, filling: Filling, insulates: (tissue: string) => boolean): Problem[] {
  const { tissueOf, depthOf, walls } = filling;
  const conductors = new DisjointSets(tissueOf.length);
  for (const wall of walls) {
    const [a, b] = wall.regions.map((region) => tissueOf[region]);
    if (!insulates(a) && !insulates(b)) conductors.join(...wall.regions);
    if (!insulates(a) || !insulates(b)) continue;
    const cause = (): string => `Neither "${a}" nor "${b}", the two sides of this surface, has any conductivity.`;
    return [
      problemAt(
        draft,
        wall,
        cause,
        advise`A conductivity of 0 is only for air. Correct it${by("head.tissues")}, or remove the surface.`,
      ),
    ];
  }
  const conducting = ({ regions }: Wall): number => regions[insulates(tissueOf[regions[0]]) ? 1 : 0];
  const outermost = walls.reduce((a, b) => (depthOf[conducting(b)] < depthOf[conducting(a)] ? b : a));
  const cutOff = walls.find((wall) => conductors.find(conducting(wall)) !== conductors.find(conducting(outermost)));
  if (!cutOff) return [];
  const cause = (place: string): string =>
    `The "${tissueOf[conducting(cutOff)]}" at ${place} is cut off from the rest of the head by tissue that does not conduct.`;
  return [
    problemAt(
      draft,
      cutOff,
      cause,
      advise`Give the tissue around it a conductivity above 0${by("head.tissues")}, or remove this piece.`,
    ),
  ];
}

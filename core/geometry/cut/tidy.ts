import { meanPoint } from "../bounds.js";
import { TriangleTree } from "../triangle-tree.js";
import { distance, dot, normalize, subtract, type Vec3 } from "../vector.js";
import type { Facet, Patchwork } from "./patchwork.js";

/** No edit turns a facet by more than 25°, or straightens a bend of more than 45° in a seam. */
const LEAST_TURN_COSINE = Math.cos((25 * Math.PI) / 180);
const LEAST_BEND_COSINE = Math.cos((45 * Math.PI) / 180);
/** Edges under this share of the wanted length are collapsed. Under the second, even if that rounds off a corner. */
const SHORT = 0.6;
const TINY = 0.1;
/** An edit may lower the quality of its neighbourhood down to this. */
const GOOD_QUALITY = 0.55;
/** Below this quality a facet is a sliver, which does the solver more harm than a rounded corner does the shape. */
const SLIVER = 0.35;
/** A needle of 7° is not worth the crease that keeps it. */
const NEEDLE = 0.2;
const ROUNDS = 7;

function leastTurnCosine(work: Patchwork, facets: readonly Facet[]): number {
  return work.worstQuality(facets) < SLIVER ? LEAST_BEND_COSINE : LEAST_TURN_COSINE;
}

/** The vertices at the other end of a vertex's seams. */
function seamEnds(work: Patchwork, v: number): number[] {
  return work.neighbours(v).filter((other) => work.isSeam(v, other));
}

function isStraight(work: Patchwork, v: number, ends: readonly number[]): boolean {
  if (ends.length !== 2) return false;
  const [a, b] = ends.map((end) => normalize(subtract(work.points[end], work.points[v])));
  return -dot(a, b) > LEAST_BEND_COSINE;
}

/** What merging `from` into `to` would leave of its facets. Undefined if that would change the topology or the shape. */
function collapsed(work: Patchwork, from: number, to: number, isTiny: boolean): Facet[] | undefined {
  const ends = seamEnds(work, from);
  if (ends.length > 0 && !(ends.includes(to) && (isTiny || isStraight(work, from, ends)))) return undefined;
  const lost = work.facetsAt(from, to);
  const ofTarget = work.neighbours(to);
  const shared = work.neighbours(from).filter((v) => ofTarget.includes(v));
  if (shared.length !== lost.length || shared.some((v) => work.stars[v].length <= 3 && work.stars[from].length <= 3))
    return undefined;
  if (shared.some((v) => ends.includes(v) && work.isSeam(to, v))) return undefined;
  const kept = work.stars[from].filter((facet) => !lost.includes(facet));
  const moved = kept.map(({ corners, patch }) => ({ corners: corners.map((v) => (v === from ? to : v)), patch }));
  const least = leastTurnCosine(work, lost);
  if (!moved.every((facet, k) => dot(work.normal(facet), work.normal(kept[k])) > least)) return undefined;
  return work.worstQuality(moved) >= Math.min(GOOD_QUALITY, work.worstQuality(work.stars[from])) ? moved : undefined;
}

function collapseShortEdges(work: Patchwork, active: ReadonlySet<number>, length: number): void {
  const span = ([a, b]: readonly number[]): number => distance(work.points[a], work.points[b]);
  const edges = [...active].flatMap((a) => work.neighbours(a).map((b) => [a, b]));
  for (const [a, b] of edges.filter((edge) => span(edge) < SHORT * length).sort((e, f) => span(e) - span(f))) {
    if (work.facetsAt(a, b).length === 0) continue;
    const isTiny = span([a, b]) < TINY * length || work.worstQuality(work.facetsAt(a, b)) < SLIVER;
    const moved = collapsed(work, a, b, isTiny);
    const reverse = moved && active.has(b) ? collapsed(work, b, a, isTiny) : undefined;
    if (moved && reverse && work.worstQuality(reverse) > work.worstQuality(moved)) work.replace(work.stars[b], reverse);
    else if (moved) work.replace(work.stars[a], moved);
  }
}

function flip(work: Patchwork, a: number, b: number): void {
  const old = work.facetsAt(a, b);
  if (old.length !== 2 || work.isSeam(a, b)) return;
  const [c, d] = old.map(({ corners }) => corners[0] + corners[1] + corners[2] - a - b);
  if (work.facetsAt(c, d).length > 0) return;
  const fresh = [b, a].map((lost) => ({ ...old[0], corners: old[0].corners.map((v) => (v === lost ? d : v)) }));
  const keepsShape = fresh.every((f) =>
    old.every((g) => dot(work.normal(f), work.normal(g)) > leastTurnCosine(work, old)),
  );
  if (keepsShape && work.worstQuality(fresh) > 1.001 * work.worstQuality(old)) work.replace(old, fresh);
}

/** The point of a vertex's own facets that is nearest to the middle of its neighbours. */
function middleOfStar(work: Patchwork, v: number): Vec3 {
  const vertices = Float64Array.from(work.stars[v].flatMap(({ corners }) => corners.flatMap((c) => work.points[c])));
  const star = new TriangleTree({ vertices, triangles: new Uint32Array(vertices.length / 3).map((_, i) => i) });
  return star.nearest(meanPoint(work.neighbours(v).flatMap((other) => work.points[other]))).position;
}

/** Slides a vertex along its patch if that improves its facets. A vertex on a seam stays, as the seam would shrink. */
function slide(work: Patchwork, v: number): void {
  const star = work.stars[v];
  const [position, quality] = [work.points[v], work.worstQuality(star)];
  if (quality > GOOD_QUALITY + 0.2 || seamEnds(work, v).length > 0) return;
  const normals = star.map((facet) => work.normal(facet));
  work.points[v] = middleOfStar(work, v);
  const keepsShape = star.every((facet, k) => dot(work.normal(facet), normals[k]) > LEAST_TURN_COSINE);
  if (!keepsShape || !(work.worstQuality(star) > quality)) work.points[v] = position;
}

function improve(work: Patchwork, active: ReadonlySet<number>, length: number): void {
  for (let round = 0; round < ROUNDS; round++) {
    // The shortest edges go first everywhere, so that a seam is thinned evenly.
    collapseShortEdges(work, active, length * Math.min(1, (round + 1) / 3));
    for (const a of active) for (const b of work.neighbours(a)) flip(work, a, b);
    if (round >= 2) for (const v of active) slide(work, v);
  }
}

/** Rids the neighbourhood of some vertices of the slivers that a cut leaves, aiming at edges of the given length. */
export function tidy(work: Patchwork, around: readonly number[], length: number): void {
  const active = new Set(around.flatMap((v) => [v, ...work.neighbours(v)]));
  work.keepCreases(active);
  improve(work, active, length);
  // A cut that passes just beside a crease leaves needles between the two.
  const stuck = new Set([...active].filter((v) => work.worstQuality(work.stars[v]) < NEEDLE));
  for (const v of stuck) work.forgetCreases(v);
  improve(work, stuck, length);
}

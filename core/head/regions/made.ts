import type { Surface } from "../../model/head.js";

const MARK = " (from diffusion)";

/** The name of a surface that headfield draws through the white matter. */
export function madeSurfaceName(name: string): string {
  return name + MARK;
}

/** The user cannot know where such a surface will lie, so a source on it is flagged and not refused. */
export function isMadeSurface({ name }: Pick<Surface, "name">): boolean {
  return name.endsWith(MARK);
}
